import assert from "node:assert/strict";
import { test } from "node:test";
import * as sdk from "../../../backend/sdk/index.ts";
import { devAccount } from "../../../backend/simulator/dev-keys.ts";
import { cardHolder } from "../../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();

/** Resolves with the relayer's health, once that shows the new balance. */
async function setOracleBalance(value) {
  await net.network.chain.control.setBalance({ address: devAccount("oracle").address, value });
  return eventually(async () => {
    const { relayer } = (await (await fetch(`${net.url}/api/health`)).json()).checks;
    return (relayer.status === "unhealthy") === (value === 0n) && relayer;
  });
}

async function tap(charger, token) {
  if (charger.is16) return (await charger.call("Authorize", { idTag: token })).idTagInfo.status;
  return (await charger.call("Authorize", { idToken: { idToken: token, type: "ISO14443" } })).idTokenInfo.status;
}

for (const version of ["1.6", "2.0.1"]) {
  test(`with no ETH a card begins nothing and can still end its session, in OCPP ${version}`, async () => {
    const { token, sessions } = await cardHolder(net);
    const [busy, free] = [await net.charger({ version }), await net.charger({ version })];
    const charge = await busy.begin({ token });
    await net.advance(1800);
    assert.match((await setOracleBalance(0n)).detail, /0 ETH, so new orders, cards and schedules are refused/);

    assert.notEqual(await tap(free, token), "Accepted");
    assert.notEqual((await free.begin({ token })).verdict, "Accepted");
    assert.equal(await tap(busy, token), "Accepted");
    assert.notEqual((await busy.begin({ token, connectorId: 2 })).verdict, "Accepted");
    await charge.end(6000);

    await setOracleBalance(chg(1000));
    const [session, ...others] = await sessions();
    assert.deepEqual([(await net.reaches(session, "settled")).cost, others], [String(chg(6)), []]);
    assert.equal(await tap(free, token), "Accepted");
  });
}

test("with no ETH orders and schedules are refused, and a charge that happened offline is billed", async () => {
  const { token, client, sessions } = await cardHolder(net);
  const charger = await net.charger();
  const start = new Date(net.network.clock.nowMs() + 600_000).toISOString().slice(0, 16);
  const schedule = await sdk.request(client, "POST", "/api/customer/schedules", {
    kind: "start",
    stationId: charger.id,
    connectorId: 2,
    start,
    timeZone: "UTC",
    spendingLimit: String(chg(10)),
  });
  await setOracleBalance(0n);
  await assert.rejects(net.pay(charger), { status: 503, code: "gasUnavailable" });

  const timestamp = net.now();
  await net.advance(1200);
  const fired = await sdk.request(client, "GET", `/api/customer/schedules/${schedule.id}`);
  assert.match(JSON.stringify(fired), /gasUnavailable/);
  assert.deepEqual([charger.starts, await sessions()], [[], []]);

  await charger.reconnect();
  const queued = { connectorId: 1, idTag: token, meterStart: 0, timestamp };
  const { transactionId } = await charger.call("StartTransaction", queued);
  await charger.call("StopTransaction", { transactionId, meterStop: 300, timestamp: net.now() });
  await setOracleBalance(chg(1000));
  assert.equal((await net.reaches((await sessions())[0], "settled")).cost, String(chg(0.3)));
});
