import assert from "node:assert/strict";
import { after, beforeEach, test } from "node:test";
import { createChainClient } from "../../backend/chain/client.ts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { readRevert } from "../../backend/contract/revert.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { startRpcProxy } from "../support/rpc-proxy.ts";

/** Never reached by waiting: the test fires the timer of the stalled request itself. */
const TIMEOUT_MS = 123_456;

const { network } = await startNetwork();
const [first, second] = [await startRpcProxy(network.rpcUrl), await startRpcProxy(network.rpcUrl)];
const connect = (more) => createChainClient(first.url, { fallbackUrls: [second.url], chainId: 31337, ...more });
const newest = await network.app.services.client.getBlockNumber();
after(() => [first.close(), second.close()]);
beforeEach(() => {
  for (const proxy of [first, second]) Object.assign(proxy, { fault: () => undefined, requests: [] });
});

for (const fault of ["error", "stall", "loseReply", { error: { code: -32005, message: "over the rate limit" } }]) {
  test(`an endpoint that answers ${JSON.stringify(fault)} is left for the next, which is kept`, async (t) => {
    const client = connect({ timeoutMs: TIMEOUT_MS });
    const { mock: timers } = t.mock.method(globalThis, "setTimeout");
    first.fault = () => fault;
    const reply = client.getBlockNumber();
    if (fault === "stall") {
      await eventually(() => first.requests.length > 0);
      const [expire] = timers.calls.find((call) => call.arguments[1] === TIMEOUT_MS).arguments;
      expire();
    }
    assert.equal(await reply, newest);
    for (let count = 0; count < 2; count++) assert.equal(await client.getBlockNumber(), newest);
    assert.equal(first.requests.length, 1);
  });
}

test("an endpoint of another chain is never used", async () => {
  first.fault = () => "error";
  second.fault = () => ({ result: "0x1" });
  await assert.rejects(connect().getBlockNumber());
  assert.deepEqual(second.requests, ["eth_chainId"]);
});

test("an endpoint that has stopped following the chain is left for one that is ahead", async () => {
  const client = connect({ staleAfterMs: 0 });
  first.fault = ({ method }) => (method === "eth_blockNumber" ? { result: "0x1" } : undefined);
  assert.deepEqual([await client.getBlockNumber(), await client.getBlockNumber()], [1n, newest]);
  await client.getGasPrice();
  assert.equal(second.requests.at(-1), "eth_gasPrice");
});

test("a revert is an answer, and keeps its reason", async () => {
  const address = network.deployment.contract;
  const claim = connect().simulateContract({ address, abi, functionName: "claim", args: [address] });
  await assert.rejects(claim, (error) => readRevert(error).name === "NothingToClaim");
  assert.deepEqual(second.requests, []);
});
