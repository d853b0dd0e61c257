import { setTimeout as sleep } from "node:timers/promises";
import { createChainClient } from "../../backend/chain/client.ts";
import { DevChain } from "../../backend/simulator/dev-chain.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";

const BLOCK_MS = 300;
const MAX_REORG_BLOCKS = 20;

/** anvil with the contract. After `mineSteadily` its blocks come from here alone, one action at a time. */
export async function startChain() {
  const anvil = await startEmbeddedChain();
  const dev = new DevChain(anvil.rpcUrl);
  const client = createChainClient(anvil.rpcUrl, { timeoutMs: 120_000 });
  const call = (method, ...params) => client.request({ method, params });
  const actions = [];
  let mining;
  let isOver = false;

  async function mine() {
    while (!isOver) {
      const action = actions.shift();
      if (action) await action.act().then(action.resolve, action.reject);
      // A reorganisation sets anvil's clock back, and a real chain's goes on.
      await call("evm_mine", { timestamp: Math.floor(Date.now() / 1000) });
      await sleep(BLOCK_MS);
    }
  }

  const betweenBlocks = (act) => new Promise((resolve, reject) => actions.push({ act, resolve, reject }));

  const chain = {
    dev,
    client,
    rpcUrl: anvil.rpcUrl,
    /** The blocks up to this one are never replaced: they hold the stations, the wallets and the first deposits. */
    finalBlock: Infinity,

    async mineSteadily() {
      await dev.control.setAutomine(false);
      mining = mine();
    },

    /** Says whether any transaction was waiting. */
    dropWaiting: () =>
      betweenBlocks(async () => {
        const { pending, queued } = await call("txpool_content");
        await call("anvil_dropAllTransactions");
        return Object.keys({ ...pending, ...queued }).length > 0;
      }),

    /** Replaces the newest blocks with empty ones, if they hold a transaction. With `keep`, those wait to be mined again. */
    reorganise: (blocks, keep) =>
      betweenBlocks(async () => {
        const head = Number(await client.getBlockNumber());
        const depth = Math.min(blocks, MAX_REORG_BLOCKS, head - chain.finalBlock);
        const lost = [];
        for (let number = head - depth + 1; number <= head; number++) {
          const { transactions } = await client.getBlock({ blockNumber: BigInt(number) });
          for (const hash of transactions) lost.push(await call("eth_getRawTransactionByHash", hash));
        }
        if (lost.length === 0) return false;
        await call("anvil_reorg", depth, []);
        // The oracle may have sent it again already, or used its nonce for another.
        for (const raw of keep ? lost : []) await call("eth_sendRawTransaction", raw).catch(() => {});
        return true;
      }),

    async close() {
      isOver = true;
      await mining?.catch(() => {});
      await anvil.stop();
    },
  };
  return chain;
}
