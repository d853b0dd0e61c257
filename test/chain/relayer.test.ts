import assert from "node:assert/strict";
import { test } from "node:test";
import { createWalletClient, http, parseGwei, parseTransaction } from "viem";
import { startSession } from "../../backend/sdk/index.ts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startFaultyNetwork } from "../support/faulty-chain.ts";
import { chg, eventually } from "../support/network.ts";

const relayer = { patienceMs: 500, feeCeilingWei: parseGwei("100") };
const faulty = await startFaultyNetwork({ relayer });
const { net, control, proxy, node, oracle, restart, rows, pooled, balanceOf, sendings } = faulty;
const oracleWallet = createWalletClient({ account: oracle, chain: DEV_CHAIN, transport: http(net.network.rpcUrl) });
const onSend = (fault) => (request) => (request.method === "eth_sendRawTransaction" ? fault(request) : undefined);
const pending = async () => (await rows("transactions")).filter(({ status }) => status === "pending");
const failure = () => net.network.app.services.loops.relayer.failure() ?? "";
const order = (charger, driver, connectorId = 1) =>
  startSession(net.client, driver, { stationId: charger.id, connectorId, prepayment: chg(10) });

/** The indexer can see a start before the relayer does, which would leave its transaction pending. */
async function running() {
  const session = await faulty.running();
  await eventually(async () => (await pending()).length === 0);
  return session;
}

async function settlesOnce(session) {
  const { key, endTransactionHash } = await net.reaches(session, "settled");
  assert.equal(await balanceOf(session.driver), session.left);
  const events = (await rows("events")).filter(({ args }) => args.includes(key)).map(({ name }) => name);
  assert.deepEqual(events, ["SessionStarted", "SessionSettled"]);
  await eventually(async () => (await pending()).length === 0);
  return endTransactionHash;
}

for (const fault of ["error", "loseReply"]) {
  test(`a stop of the backend around a sending that meets "${fault}" sends nothing new`, async () => {
    const session = await running();
    await control.setAutomine(false);
    proxy.fault = onSend(() => fault);
    const before = sendings();
    await session.end();
    await eventually(() => sendings() > before);
    const [{ batchId }] = await pending();
    await restart({}, async () => {
      proxy.fault = () => undefined;
      await control.setAutomine(true);
      await control.mine({ blocks: 1 });
    });
    const hash = await settlesOnce(session);
    assert.equal((await rows("transactions")).find((attempt) => attempt.hash === hash).batchId, batchId);
  });
}

test("a transaction that the node drops is sent again", async () => {
  const session = await running();
  await control.setAutomine(false);
  await session.end();
  await eventually(async () => (await pooled()).length === 1);
  await control.request({ method: "anvil_dropAllTransactions" });
  await eventually(async () => (await pooled()).length === 1);
  await control.setAutomine(true);
  await control.mine({ blocks: 1 });
  await settlesOnce(session);
});

test("an underpriced transaction is replaced until a node takes it", async () => {
  const session = await running();
  let least;
  proxy.fault = onSend(({ params }) => {
    const { maxFeePerGas } = parseTransaction(params[0]);
    least ??= maxFeePerGas * 2n;
    return maxFeePerGas < least ? { error: { code: -32000, message: "transaction underpriced" } } : undefined;
  });
  await session.end();
  assert.ok((await node.getTransaction({ hash: await settlesOnce(session) })).maxFeePerGas >= least);
});

test("an earlier attempt may be the one that is mined", async () => {
  const session = await running();
  await control.setAutomine(false);
  await session.end();
  const first = await eventually(async () => (await pooled())[0]);
  proxy.fault = onSend(() => ({ result: first.hash }));
  const earlier = await eventually(async () => (await pending()).length >= 3 && (await pooled())[0]);
  await control.mine({ blocks: 1 });
  assert.equal(await settlesOnce(session), earlier.hash);
});

test("items whose nonce something else has used go out again", async () => {
  const session = await running();
  proxy.fault = onSend(() => "error");
  await session.end();
  const { nonce } = await eventually(async () => (await pending())[0]);
  await oracleWallet.sendTransaction({ to: oracle.address, nonce });
  proxy.fault = () => undefined;
  assert.equal((await node.getTransaction({ hash: await settlesOnce(session) })).nonce, nonce + 1);
});

test("a gap in the nonces is filled", async () => {
  const session = await running();
  const gap = await node.getTransactionCount(oracle);
  // As from a node that has counted a transaction which the chain then loses.
  proxy.fault = ({ method }) =>
    method === "eth_getTransactionCount" ? { result: `0x${(gap + 1).toString(16)}` } : undefined;
  await session.end();
  await eventually(async () => (await pending())[0]?.nonce === gap + 1);
  proxy.fault = () => undefined;
  await settlesOnce(session);
  assert.equal((await rows("transactions")).find(({ nonce }) => nonce === gap).kind, "filler");
});

test("a transaction that reverts is tried again", async () => {
  const session = await running();
  let estimates = 0;
  proxy.fault = ({ method }) => (method === "eth_estimateGas" && estimates++ === 0 ? { result: "0x1" } : undefined);
  await session.end();
  await settlesOnce(session);
  assert.equal((await rows("transactions")).filter(({ status }) => status === "reverted").length, 1);
});

test("a report that has failed for good is queued again", async () => {
  const session = await running();
  const error = { code: -32000, message: "execution reverted" };
  proxy.fault = ({ method }) => (method === "eth_estimateGas" ? { error } : undefined);
  await session.end();
  await eventually(async () =>
    (await rows("outbox")).some((item) => item.sessionId === session.id && item.status === "failed"),
  );
  proxy.fault = () => undefined;
  await net.advance(600);
  await settlesOnce(session);
});

test("over the fee ceiling nothing is sent and orders are refused, until gas is cheaper", async () => {
  const [session, driver] = [await running(), await net.driver()];
  const setBaseFee = async (gwei) => {
    await control.setNextBlockBaseFeePerGas({ baseFeePerGas: parseGwei(gwei) });
    await control.mine({ blocks: 1 });
  };
  await setBaseFee("101");
  await session.end();
  await eventually(() => /101 gwei, over the ceiling of 100/.test(failure()));
  await eventually(async () => (await rows("meta")).some(({ value }) => value.includes("overCeiling")));
  await assert.rejects(order(session.charger, driver, 2), { status: 503, code: "gasUnavailable" });

  await setBaseFee("90");
  assert.equal((await node.getTransaction({ hash: await settlesOnce(session) })).maxFeePerGas, parseGwei("100"));
  await setBaseFee("1");
  await eventually(async () => !(await rows("meta")).some(({ value }) => value.includes("overCeiling")));
});

test("with no gas money, orders are refused and settlements wait for a top-up", async () => {
  const [session, driver] = [await running(), await net.driver()];
  await control.setBalance({ address: oracle.address, value: 1n });
  await session.end();
  await eventually(() => /out of gas money/.test(failure()));
  await eventually(async () => (await rows("meta")).some(({ value }) => value.includes("exhausted")));
  await assert.rejects(order(session.charger, driver, 2), /out of gas money/);
  assert.deepEqual(await pending(), []);

  await control.setBalance({ address: oracle.address, value: chg(1000) });
  await settlesOnce(session);
  await eventually(() => order(session.charger, driver, 2).catch(() => undefined));
});

test("an order that cannot be sent for five minutes is called off, and is not sent later", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  proxy.fault = ({ method }) => (method === "eth_estimateGas" ? "error" : undefined);
  const session = await order(charger, driver);
  await net.advance(301);
  assert.match((await net.reaches(session, "cancelled")).cancelReason, /^Nothing was paid/);
  proxy.fault = () => undefined;
  await net.pay(charger);
  assert.deepEqual([await balanceOf(driver), charger.starts.length], [chg(1000), 1]);
});

test("a wallet that abandons its starts loses the relay for a day, and others keep it", async () => {
  await restart({ maxAbandonedStarts: 2 });
  const [charger, driver] = [await net.charger(), await net.driver()];
  charger.startAnswer = "Rejected";
  for (let count = 0; count < 2; count++) await net.reaches(await order(charger, driver), "cancelled");
  await assert.rejects(order(charger, driver), { status: 429, code: "allowanceUsed" });
  await net.reaches(await order(charger, await net.driver()), "cancelled");
  await net.advance(24 * 3600);
  await order(charger, driver);
});
