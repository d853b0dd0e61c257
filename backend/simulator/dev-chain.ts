import {
  type Address,
  createTestClient,
  createWalletClient,
  defineChain,
  encodeFunctionData,
  erc20Abi,
  http,
  type PublicClient,
  parseAbi,
  publicActions,
  type TestClient,
  type TransactionReceipt,
} from "viem";
import { createChainClient } from "../chain/client.ts";
import { chargeCoinAbi as abi } from "../contract/abi.generated.ts";
import { deployChargeCoin } from "../contract/deploy.ts";
import { chargeDeskAbi } from "../contract/desk/abi.generated.ts";
import type { DeskTerms } from "../contract/desk/deploy.ts";
import type { Desk } from "../contract/desk/desk.ts";
import { decodeEscrowLog } from "../contract/events.ts";
import { stationKey } from "../contract/ids.ts";
import { waitForSuccess } from "../contract/transact.ts";
import type { Deployment } from "../contract/typed-data.ts";
import { parseAmount } from "../domain/pricing/amount.ts";
import { stablecoinFor } from "../domain/pricing/currency.ts";
import type { Tariff } from "../domain/pricing/tariff.ts";
import { type DevRole, devAccount } from "./dev-keys.ts";

export type DevDeployment = Deployment & { startBlock: number };

/** Makes the stablecoin of a new network's desk. The contract's owner must be able to `mint` it. */
export type CreateDesk = (chain: DevChain) => Promise<Omit<DeskTerms, "operator">>;

const MINT_ABI = parseAbi(["function mint(address to, uint256 amount)"]);

type Wallet = ReturnType<typeof walletFor>;

/** viem knows this chain too, but loads some hundred others with it. */
export const DEV_CHAIN = defineChain({
  id: 31_337,
  name: "Foundry",
  nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
  rpcUrls: { default: { http: [] } },
});

const REWARD_POOL = parseAmount("1000000");

function walletFor(rpcUrl: string, role: DevRole) {
  return createWalletClient({ account: devAccount(role), chain: DEV_CHAIN, transport: http(rpcUrl) }).extend(
    publicActions,
  );
}

/** The keys of every role on the embedded chain, and what the demo does with them. */
export class DevChain {
  readonly control: TestClient;
  readonly #rpcUrl: string;
  readonly #client: PublicClient;
  readonly #wallets = new Map<DevRole, { wallet: Wallet; last: Promise<unknown> }>();

  constructor(rpcUrl: string) {
    this.#rpcUrl = rpcUrl;
    this.#client = createChainClient(rpcUrl);
    this.control = createTestClient({ mode: "anvil", transport: http(rpcUrl) });
  }

  /** Sends a transaction as a role, after that role's earlier ones, and waits for it to succeed. */
  send(role: DevRole, write: (wallet: Wallet) => Promise<`0x${string}`>): Promise<TransactionReceipt> {
    const { wallet, last } = this.#wallets.get(role) ?? {
      wallet: walletFor(this.#rpcUrl, role),
      last: Promise.resolve(),
    };
    const mined = last.then(async () => waitForSuccess(this.#client, await write(wallet)));
    this.#wallets.set(role, { wallet, last: mined.catch(() => undefined) });
    return mined;
  }

  /** Deploys the contract, appoints the oracle and the registrar, and funds the reward pool. */
  async deploy(createDesk?: CreateDesk): Promise<DevDeployment> {
    const addressOf = (role: DevRole): Address => devAccount(role).address;
    const deployer = addressOf("contractOwner");
    const roles = { registrar: addressOf("registrar"), oracle: addressOf("oracle"), treasury: addressOf("treasury") };
    const terms = createDesk && { ...(await createDesk(this)), operator: roles.treasury };
    if (terms) await this.mint(terms, deployer, stablecoinFor(REWARD_POOL, terms.price));
    const { contract, startBlock, desk } = await deployChargeCoin(
      { deployer, owner: deployer, ...roles, rewardPool: REWARD_POOL, desk: terms },
      (_step, call) => this.send("contractOwner", (owner) => owner.sendTransaction(call)),
    );
    return { chainId: DEV_CHAIN.id, contract, startBlock, ...(desk && { desk }) };
  }

  async mint({ stablecoin }: Pick<DeskTerms, "stablecoin">, to: Address, amount: bigint): Promise<void> {
    const data = encodeFunctionData({ abi: MINT_ABI, functionName: "mint", args: [to, amount] });
    await this.send("contractOwner", (owner) => owner.sendTransaction({ to: stablecoin.address, data }));
  }

  /** With a desk, the treasury holds no CHG until it has bought some. */
  async stockTreasury(desk: Desk, chg: bigint): Promise<void> {
    const paid = stablecoinFor(chg, desk.price);
    if (paid === 0n) return;
    await this.mint(desk, devAccount("treasury").address, paid);
    const approval = { abi: erc20Abi, address: desk.stablecoin.address, functionName: "approve" } as const;
    await Promise.all([
      this.send("treasury", (treasury) => treasury.writeContract({ ...approval, args: [desk.address, paid] })),
      this.send("treasury", (treasury) =>
        treasury.writeContract({ abi: chargeDeskAbi, address: desk.address, functionName: "buy", args: [paid] }),
      ),
    ]);
  }

  async give(contract: Address, to: Address, amount: bigint): Promise<void> {
    await this.send("treasury", (treasury) =>
      treasury.writeContract({ abi, address: contract, functionName: "transfer", args: [to, amount] }),
    );
  }

  async createTariff(contract: Address, tariff: Tariff): Promise<number> {
    const { logs } = await this.send("registrar", (registrar) =>
      registrar.writeContract({ abi, address: contract, functionName: "createTariff", args: [tariff] }),
    );
    const event = logs[0] && decodeEscrowLog(logs[0]);
    if (event?.name !== "TariffCreated") throw new Error("the contract announced no tariff");
    return event.args.tariffId;
  }

  async admit(
    contract: Address,
    station: { id: string; owner: Address; ratedPowerW: number; tariffId: number },
  ): Promise<void> {
    const args = [stationKey(station.id), station.owner, station.ratedPowerW, station.tariffId] as const;
    await this.send("registrar", (registrar) =>
      registrar.writeContract({ abi, address: contract, functionName: "admitStation", args }),
    );
  }
}
