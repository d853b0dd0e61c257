import assert from "node:assert/strict";
import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseEther } from "viem";
import { createChainClient } from "../../backend/chain/client.ts";
import { ScanTooLong, scan } from "../../backend/chain/scan.ts";
import { readDataFee, readSlotGas } from "../../backend/contract/gas.ts";
import { createRangeReader } from "../../backend/contract/read-in-ranges.ts";
import { sendSigned, signCall } from "../../backend/contract/transact.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { DATA_FEE_WEI, startProvider } from "../support/providers.ts";

const net = await startNetwork();
const { rpcUrl, chain } = net.network;
await chain.control.mine({ blocks: 450, interval: 0 });

async function provider(t, names = [], options = {}) {
  const proxy = await startProvider(rpcUrl, names);
  t.after(() => proxy.close());
  const client = createChainClient(proxy.url, options);
  /** Gives the numbers of the blocks that it has asked for. */
  async function readBlocks(from, to) {
    await client.getLogs({ fromBlock: BigInt(from), toBlock: BigInt(to) });
    return Array.from({ length: to - from + 1 }, (_, index) => from + index);
  }
  return { proxy, client, readBlocks };
}

for (const name of ["infura", "quickNode"]) {
  test(`a burst beyond the rate limit of ${name} is answered in full`, async (t) => {
    const { client } = await provider(t, [name]);
    const numbers = Array.from({ length: 32 }, (_, index) => BigInt(index));
    const blocks = await Promise.all(numbers.map((blockNumber) => client.getBlock({ blockNumber })));
    assert.deepEqual(
      blocks.map(({ number }) => number),
      numbers,
    );
  });
}

for (const asked of ["3000", new Date(Date.now() + 3_000_000).toUTCString()]) {
  test(`nothing is sent before a Retry-After that is ${Number(asked) ? "in seconds" : "a date"}`, async (t) => {
    const { proxy, client } = await provider(t);
    proxy.fault = () => ({ status: 429, headers: { "retry-after": asked }, error: { code: 429, message: "no" } });
    for (let count = 0; count < 3; count++) await assert.rejects(client.getGasPrice(), /takes no more for \d{4} s/);
    assert.equal(proxy.requests.length, 1);
  });
}

test("a rate limit and an outage leave the range as it is, and a range limit is learnt once", async (t) => {
  const { proxy, readBlocks } = await provider(t, ["alchemy"]);
  const ranges = createRangeReader(readBlocks, 100);
  proxy.isDown = true;
  await assert.rejects(ranges.readAll(0, 99));
  proxy.isDown = false;
  const limited = await provider(t, [], { patienceMs: 0 });
  limited.proxy.fault = () => ({ error: { code: -32005, message: "project ID request rate exceeded" } });
  const others = createRangeReader(limited.readBlocks, 100);
  await assert.rejects(others.readAll(0, 99), /limits our requests/);
  assert.deepEqual([ranges.rangeBlocks(), others.rangeBlocks()], [100, 100]);

  assert.equal((await ranges.readAll(0, 199)).length, 200);
  proxy.requests.length = 0;
  await ranges.readAll(200, 399);
  assert.equal(proxy.requests.length, 20);
});

test("a scan that is interrupted goes on from its file, and a long one can be refused at once", async (t) => {
  const { proxy, client, readBlocks } = await provider(t, ["alchemy"]);
  const [blocks, file, shares] = [{ first: 3, last: 440 }, join(net.directory, "history"), []];
  const all = (readLogs, more) => Array.fromAsync(scan(client, blocks, readLogs, { file, ...more }));
  await assert.rejects(all(readBlocks, { maxQueries: 10 }), ScanTooLong);
  assert.ok(proxy.requests.length < 10 && !existsSync(file));

  await assert.rejects(
    all((from, to) => (from > 300 ? assert.fail("cut") : readBlocks(from, to))),
    /cut/,
  );
  appendFileSync(file, '{"from":');
  const asked = [];
  const resumed = await all((from, to) => asked.push(from) && readBlocks(from, to), {
    onProgress: (share) => shares.push(share),
  });
  assert.deepEqual(
    resumed,
    Array.from({ length: 438 }, (_, index) => index + 3),
  );
  assert.ok(asked[0] > 150 && shares.at(-1) === 1);
});

test("a transaction that the node knows sets off no failover, and traffic returns to the first endpoint", async (t) => {
  const second = await provider(t);
  const { proxy, client } = await provider(t, [], { fallbackUrls: [second.proxy.url], returnAfterMs: 0 });
  proxy.fault = () => ({ error: { code: -32000, message: "already known" } });
  await assert.rejects(client.sendRawTransaction({ serializedTransaction: "0x02" }), /already known/);
  assert.deepEqual(second.proxy.requests, []);

  proxy.fault = () => "error";
  await client.getGasPrice();
  proxy.fault = () => undefined;
  await eventually(async () => {
    await client.getBlockNumber();
    await client.getChainId();
    return proxy.requests.includes("eth_chainId");
  });
});

test("the gas of a slot is measured, and a rollup's fee for data counts against the funds", async (t) => {
  const { client } = await provider(t, ["base"]);
  const slotGas = await readSlotGas(client);
  assert.ok(slotGas >= 22_100n && slotGas < 23_000n, String(slotGas));
  assert.equal(await readDataFee(net.network.app.services.client, 100), 0n);

  const account = await net.driver(0);
  await chain.control.setBalance({ address: account.address, value: 2n * DATA_FEE_WEI });
  await chain.control.mine({ blocks: 2, interval: 0 });
  await assert.rejects(signCall(client, account, { to: account.address, data: "0x" }, 0), /needs up to 0\.000[23]/);
});

test("a fee above a node's usual cap is explained before it is sent, and again when it is refused", async (t) => {
  const { client } = await provider(t, ["polygon"]);
  const account = await net.driver(0);
  await chain.control.setBalance({ address: account.address, value: parseEther("100") });
  // It fills 400 slots.
  const data = `0x${Array.from({ length: 400 }, (_, slot) => `600161${slot.toString(16).padStart(4, "0")}55`).join("")}`;
  const signed = await signCall(client, account, { data }, 0);
  assert.match(signed.feeWarning, /most nodes refuse a fee above 1 ETH\. Wait until gas costs under 1\d\d/);
  await assert.rejects(sendSigned(client, signed), /refuses the transaction for its fee, and nothing was spent/);
});
