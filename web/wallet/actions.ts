import { getConnection } from "@wagmi/core";
import { type Account, type Address, type Client, createClient, custom, type Hex, type Transport } from "viem";
import { readContract, signMessage, signTypedData, simulateContract, watchAsset, writeContract } from "viem/actions";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { readAccount } from "../../backend/contract/account.ts";
import { chargeDeskAbi } from "../../backend/contract/desk/abi.generated.ts";
import type { Signer } from "../../backend/sdk/client.ts";
import { shortHex } from "../format/quantities.ts";
import { sendAndAwait } from "./await-transaction.ts";
import { restore } from "./connection.ts";
import type { ContractCall, Deployment } from "./contract-call.ts";
import { inPlainWords } from "./errors.ts";
import { WalletError } from "./state.ts";

/** A client of the connected wallet, once that is on the right network and account. */
export async function open({ chainId }: Deployment, as?: Address): Promise<Client<Transport, undefined, Account>> {
  const { connector, address } = getConnection(await restore());
  if (!connector || !address) throw new WalletError("failed", "The wallet has disconnected. Connect it again.");
  if (as && as !== address) {
    const advice = `Switch it to ${shortHex(as)}, or sign out and in again.`;
    throw new WalletError("wrongAccount", `Your wallet is on the account ${shortHex(address)}. ${advice}`);
  }
  if ((await connector.getChainId()) !== chainId) {
    const failure = await connector.switchChain?.({ chainId }).catch((error: unknown) => error);
    if ((await connector.getChainId()) !== chainId) {
      const message = `Your wallet is on another network. Let it switch, or choose chain ${chainId} in it yourself.`;
      throw new WalletError("wrongNetwork", message, { cause: failure });
    }
  }
  const provider = (await connector.getProvider()) as Parameters<typeof custom>[0];
  return createClient({ account: address, transport: custom(provider, { retryCount: 0 }) });
}

export async function signer(deployment: Deployment, as?: Address): Promise<Signer> {
  const wallet = await open(deployment, as);
  return {
    address: wallet.account.address,
    signMessage: ({ message }) => inPlainWords(signMessage(wallet, { message })),
    signTypedData: (typedData) => inPlainWords(signTypedData(wallet, typedData)),
  };
}

export async function send(deployment: Deployment, call: ContractCall, as?: Address): Promise<Hex> {
  return write(await open(deployment, as), { address: deployment.contract, abi, ...call });
}

/** Claims and approves first, as far as that is still needed. */
export async function cashOut(deployment: Deployment, desk: Address, chg: bigint, as?: Address): Promise<void> {
  const wallet = await open(deployment, as);
  const { address: owner } = wallet.account;
  const coin = { address: deployment.contract, abi };
  const [{ balance }, allowance] = await inPlainWords(
    Promise.all([
      readAccount(wallet, deployment.contract, owner),
      readContract(wallet, { ...coin, functionName: "allowance", args: [owner, desk] }),
    ]),
  );
  if (balance < chg) await write(wallet, { ...coin, functionName: "claim", args: [owner] });
  if (allowance < chg) await write(wallet, { ...coin, functionName: "approve", args: [desk, chg] });
  await write(wallet, { address: desk, abi: chargeDeskAbi, functionName: "cashOut", args: [chg] });
}

export async function watchToken(
  deployment: Deployment,
  options: { address: Address; symbol: string; decimals: number },
): Promise<void> {
  await inPlainWords(watchAsset(await open(deployment), { type: "ERC20", options }));
}

async function write(wallet: Client<Transport, undefined, Account>, call: object): Promise<Hex> {
  // Each caller has matched the arguments to the function.
  const request = { chain: null, ...call } as never;
  // Tried first, as a wallet seldom says why the contract refuses.
  await inPlainWords(simulateContract(wallet, request));
  return sendAndAwait(wallet, () => writeContract(wallet, request));
}
