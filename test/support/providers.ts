import { numberToHex, parseEther, parseGwei, parseTransaction } from "viem";
import { startRpcProxy } from "./rpc-proxy.ts";

/*
 * What hosted providers do, by their documents and their users' reports. Each behaviour is given the means to ask the
 * real node, and makes a `fault` for the proxy. It may also change the request.
 */

const DATA_FEE_ORACLE = "0x420000000000000000000000000000000000000f";
export const DATA_FEE_WEI = parseEther("0.0001");

/** Takes this many requests in any one second. */
function rateLimit(perSecond, refusal) {
  return () => {
    const timesMs = [];
    return () => {
      while (timesMs[0] <= performance.now() - 1000) timesMs.shift();
      if (timesMs.length >= perSecond) return { status: 429, ...refusal };
      timesMs.push(performance.now());
    };
  };
}

export const BEHAVIOURS = {
  infura: rateLimit(25, { headers: { "retry-after": "1" }, error: { code: -32005, message: "Too Many Requests" } }),
  quickNode: rateLimit(15, { error: { code: -32007, message: "15/second request limit reached" } }),

  alchemy:
    (ask) =>
    async ({ method, params }) => {
      if (method !== "eth_getLogs" || params[0].blockHash) return undefined;
      const { fromBlock, toBlock } = params[0];
      const last = toBlock === "latest" ? await ask("eth_blockNumber") : toBlock;
      const message = "On the free plan, eth_getLogs is limited to a 10 block range.";
      return last - fromBlock >= 10 ? { status: 400, error: { code: -32600, message } } : undefined;
    },

  /** The node's newest block stands for the one that is being built: only receipts and `pending` show it. */
  base: (ask) => async (request) => {
    const { method, params = [] } = request;
    const target = method === "eth_getCode" ? params[0] : method === "eth_call" && params[0].to;
    if (String(target).toLowerCase() === DATA_FEE_ORACLE)
      return { result: method === "eth_call" ? numberToHex(DATA_FEE_WEI, { size: 32 }) : "0x60" };

    const latest = numberToHex(Math.max(0, (await ask("eth_blockNumber")) - 1));
    if (method === "eth_blockNumber") return { result: latest };
    if (method === "eth_getBlockByNumber" && Number(params[0]) > Number(latest)) return { result: null };
    if (method === "eth_getLogs" && params[0].toBlock === "latest") params[0].toBlock = latest;
    if (method === "eth_estimateGas") params[1] ??= latest;
    request.params = params.map((param) => (param === "latest" ? latest : param));
  },

  /** At this base fee, the contract's creation is under the cap only if it offers less than the usual room. */
  polygon:
    (ask) =>
    async ({ method, params }) => {
      if (method === "eth_getBlockByNumber") {
        const block = await ask(method, params);
        return { result: block && { ...block, baseFeePerGas: numberToHex(parseGwei("120")) } };
      }
      if (method !== "eth_sendRawTransaction") return undefined;
      const { gas, maxFeePerGas } = parseTransaction(params[0]);
      const message = "tx fee exceeds the configured cap (1.00 ether)";
      return gas * maxFeePerGas > parseEther("1") ? { error: { code: -32000, message } } : undefined;
    },
};

/** A proxy with these behaviours, of which the first that answers counts. `isDown` is an outage. */
export async function startProvider(nodeUrl, names) {
  const proxy = await startRpcProxy(nodeUrl);
  async function ask(method, params = []) {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = await fetch(nodeUrl, { method: "POST", headers: { "content-type": "application/json" }, body });
    return (await reply.json()).result;
  }
  const faults = names.map((name) => BEHAVIOURS[name](ask));
  return Object.assign(proxy, {
    isDown: false,
    async fault(request) {
      if (proxy.isDown) return "error";
      for (const fault of faults) {
        const answer = await fault(request);
        if (answer) return answer;
      }
    },
  });
}
