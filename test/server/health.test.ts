import assert from "node:assert/strict";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { test } from "node:test";
import { zeroAddress } from "viem";
import { chargeCoinAbi as abi, getNetwork, signIn } from "../../backend/sdk/index.ts";
import { createHealthCheck } from "../../backend/server/health.ts";
import { DevChain } from "../../backend/simulator/dev-chain.ts";
import { openStore } from "../../backend/store/store.ts";
import { startFaultyNetwork } from "../support/faulty-chain.ts";
import { chg, eventually } from "../support/network.ts";

const { net, control, proxy, oracle, restart, running } = await startFaultyNetwork();

async function served(query = "") {
  const reply = await fetch(`${net.url}/api/health${query}`);
  return { http: reply.status, ...(await reply.json()) };
}

const reads = (part, status) => eventually(async () => (await served()).checks[part].status === status);

/** The real check on the real parts, with a wall clock that the test moves. */
function checker(changes) {
  const time = { aheadMs: 0 };
  const nowMs = () => Date.now() + time.aheadMs;
  const sources = { ...net.network.app.services, confirmations: 0, isRedisUp: () => undefined, nowMs, ...changes };
  return Object.assign(time, { check: createHealthCheck(sources) });
}

test("an unreachable chain is degraded at first, and unhealthy after ten minutes", async () => {
  await eventually(async () => (await served()).status === "ok");
  proxy.fault = () => "error";
  await reads("chain", "degraded");
  assert.equal((await served()).http, 200);

  const time = checker();
  await time.check();
  time.aheadMs = 600_000;
  assert.equal((await time.check()).checks.chain.status, "unhealthy");
  proxy.fault = () => undefined;
  // A check can share a request for the newest block that has already met the fault.
  await eventually(async () => (await time.check()).checks.chain.status === "ok");
});

test("an indexer that stays behind shows its lag", async () => {
  await net.network.app.catchUp();
  proxy.fault = ({ method }) => (method === "eth_getLogs" ? "error" : undefined);
  await control.mine({ blocks: 7 });
  const time = checker();
  // The first look can share a request for the newest block that was sent before the mining.
  await eventually(async () => (await time.check()).checks.indexer.lagBlocks === 7);
  time.aheadMs = 30_000;
  assert.deepEqual((await time.check()).checks.indexer, {
    status: "degraded",
    detail: "7 blocks behind",
    lagBlocks: 7,
  });
});

test("no gas money is a 503, but not for a load balancer", async () => {
  await control.setBalance({ address: oracle.address, value: 1n });
  await reads("relayer", "unhealthy");
  assert.deepEqual([(await served()).http, (await served("?only=database")).http], [503, 200]);
  await control.setBalance({ address: oracle.address, value: chg(1000) });
  await reads("relayer", "ok");
});

test("a server whose key is replaced says so, and takes no order that it could not settle", async (t) => {
  const charger = await net.charger();
  t.after(() => charger.close());
  const chain = new DevChain(net.network.rpcUrl);
  const { contract: address } = await getNetwork(net.client);
  const appoint = (key) =>
    chain.send("contractOwner", (wallet) =>
      wallet.writeContract({ address, abi, functionName: "setOracle", args: [key] }),
    );

  await appoint(zeroAddress);
  await reads("relayer", "unhealthy");
  assert.match((await served()).checks.relayer.detail, /no longer the contract's oracle/);
  await assert.rejects(net.pay(charger), { status: 503, code: "oracleUnavailable" });
  await appoint(oracle.address);
  await reads("relayer", "ok");
});

test("a database that does not answer is unhealthy, a silent relayer and a lost Redis degraded", async () => {
  const closed = await openStore(`${net.directory}/closed.sqlite`);
  await closed.close();
  const { status, checks } = await checker({ store: closed }).check();
  assert.deepEqual([status, checks.database.status], ["unhealthy", "unhealthy"]);

  const time = checker({ isRedisUp: () => false });
  time.aheadMs = 100_000;
  const later = await time.check();
  assert.deepEqual([later.checks.relayer.detail, later.checks.redis.status], ["no node is relaying", "degraded"]);
});

test("the metrics count chargers, sessions, messages and requests", async () => {
  await running();
  const headers = { authorization: `Bearer ${net.operator.token}` };
  const text = await (await fetch(`${net.url}/api/admin/metrics`, { headers })).text();
  for (const line of [
    "chargecoin_chargers_connected 1",
    'chargecoin_open_sessions{status="charging"} 1',
    'chargecoin_charger_message_seconds_count{kind="start"} 1',
    'chargecoin_http_request_seconds_count{method="post",route="/api/customer/sessions",status="201"} 1',
    'chargecoin_health{check="database"} 0',
  ]) {
    assert.ok(text.split("\n").includes(line), `${line} in ${text}`);
  }
});

test("a request that is in hand when the server stops is answered", async () => {
  const { token } = await signIn(net.client, await net.driver(0));
  const headers = { "content-type": "application/json", authorization: `Bearer ${token}`, expect: "100-continue" };
  const request = httpRequest(`${net.url}/api/profile`, { method: "PATCH", headers, agent: false });
  await once(request, "continue");
  const restarted = restart();
  await eventually(() =>
    fetch(`${net.url}/api/network`).then(
      () => false,
      () => true,
    ),
  );
  const [reply] = await once(request.end('{"name":"Ada"}'), "response");
  assert.equal(reply.resume().statusCode, 200);
  await restarted;
});
