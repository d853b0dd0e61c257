import {
  type Address,
  createTestClient,
  type Hex,
  http,
  keccak256,
  type LocalAccount,
  parseEther,
  publicActions,
  stringToBytes,
  walletActions,
} from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";

/** A chain whose clock moves only when told, so that every run mines the same transactions. */
export type BenchChain = Awaited<ReturnType<typeof startBenchChain>>;

const START_SECONDS = Date.UTC(2030, 0, 1, 6) / 1000;
const HARDFORK = "prague";

/** Bytes that look random, and are the same in every run. */
export function fixedBytes(label: string): Hex {
  return keccak256(stringToBytes(`gas benchmark: ${label}`));
}

export function fixedAccount(label: string): LocalAccount {
  return privateKeyToAccount(fixedBytes(label));
}

export async function startBenchChain() {
  const { rpcUrl, stop } = await startEmbeddedChain({
    flags: ["--timestamp", String(START_SECONDS), "--hardfork", HARDFORK, "--no-mining"],
  });
  const client = createTestClient({ mode: "anvil", chain: DEV_CHAIN, transport: http(rpcUrl) })
    .extend(publicActions)
    .extend(walletActions);
  const nonces = new Map<Address, number>();
  let nowSeconds = START_SECONDS;

  return {
    id: DEV_CHAIN.id,
    nowSeconds: () => nowSeconds,
    advance: (seconds: number) => {
      nowSeconds += seconds;
    },
    /** Mines one transaction, a second after the last. With no `to` it deploys. Throws if it reverts. */
    send: async (account: LocalAccount, transaction: { to?: Address; data: Hex }) => {
      const nonce = nonces.get(account.address) ?? 0;
      nonces.set(account.address, nonce + 1);
      if (nonce === 0) await client.setBalance({ address: account.address, value: parseEther("1000") });

      const fees = { gas: 15_000_000n, maxFeePerGas: 10n ** 10n, maxPriorityFeePerGas: 1n };
      const serializedTransaction = await account.signTransaction({
        chainId: DEV_CHAIN.id,
        nonce,
        ...fees,
        ...transaction,
      });
      const hash = await client.sendRawTransaction({ serializedTransaction });
      nowSeconds += 1;
      await client.setNextBlockTimestamp({ timestamp: BigInt(nowSeconds) });
      await client.mine({ blocks: 1 });

      const receipt = await client.getTransactionReceipt({ hash });
      if (receipt.status !== "success") throw new Error(`the call ${transaction.data.slice(0, 10)} reverted`);
      return receipt;
    },
    stop,
  };
}
