import assert from "node:assert/strict";
import { test } from "node:test";
import { getStation, request, signIn } from "../../backend/sdk/index.ts";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const OK = { status: "Accepted" };
const CAR = { powerW: 12_000, batteryWh: 60_000, stateOfChargePercent: 10 };
const owned = ({ id }, method = "GET", body?) => request(net.operator, method, `/api/owner/stations/${id}`, body);
const sessionAt = async ({ id }) => (await net.admin(`/sessions?stationId=${id}`)).items[0];

async function energyAfter(charger, seconds) {
  await net.network.clock.advance(seconds);
  await charger.tick();
  return (await sessionAt(charger)).energyWh;
}

for (const version of ["1.6", "2.0.1"]) {
  test(`OCPP ${version}: a held boot takes settings and no drivers, until it is released`, async () => {
    const charger = await net.charger({ version });
    const boot = charger.is16
      ? { chargePointVendor: "Acme", chargePointModel: "Twin" }
      : { reason: "PowerUp", chargingStation: { vendorName: "Acme", model: "Twin" } };
    const bootStatus = async () => (await charger.call("BootNotification", boot)).status;
    charger.answers.TriggerMessage = OK;
    await owned(charger, "PATCH", { holdBoot: true });
    assert.equal(await bootStatus(), "Pending");
    await assert.rejects(charger.status(1, "Available"), { rpcErrorCode: "SecurityError" });
    await assert.rejects(net.order(charger), { code: "stationUnavailable" });
    assert.ok((await owned(charger)).warnings.some(({ code }) => code === "bootPending"));
    await net.command(charger, "trigger-message", { message: "heartbeat" });
    await charger.call("Heartbeat", {});
    await assert.rejects(charger.status(1, "Available"), { rpcErrorCode: "SecurityError" });

    await owned(charger, "PATCH", { holdBoot: false });
    await eventually(() => charger.received("TriggerMessage").some((it) => it.requestedMessage === "BootNotification"));
    assert.equal(await bootStatus(), "Accepted");
    await charger.begin((await net.pay(charger)).start);
    await owned(charger, "PATCH", { holdBoot: true });
    assert.equal(await bootStatus(), "Accepted", "a charge must still be able to end");
  });

  test(`OCPP ${version}: a start carries its reference into the session, and its profile to the charger`, async () => {
    const charger = await net.virtualCharger({ version });
    await charger.plugIn(1, CAR);
    const periods = [
      { startSeconds: 0, limit: 6 },
      { startSeconds: 600, limit: 0 },
    ];
    const wanted = { connectorId: 1, reference: "Order 17", profile: { unit: "kW", periods } };
    const unordered = { ...wanted, profile: { unit: "kW", periods: periods.toReversed() } };
    await assert.rejects(net.command(charger, "start", unordered), /startSeconds 0/);
    await net.command(charger, "start", wanted);
    await charger.whenCharging(1);
    assert.ok(Math.abs((await energyAfter(charger, 1200)) - 1000) < 10);
    const { id, reference } = await sessionAt(charger);
    assert.equal(reference, "Order 17");
    assert.equal(
      (await request(net.operator, "GET", `/api/owner/stations/${charger.id}/power`)).profiles[0].sessionId,
      id,
    );
  });

  test(`OCPP ${version}: a delayed limit binds a charge only after its delay, and lifts no other before`, async () => {
    const charger = await net.virtualCharger({ version });
    await assert.rejects(net.command(charger, "set-power-limit", { limit: 0, unit: "kW", delaySeconds: 600 }), /delay/);
    await net.command(charger, "set-power-limit", { connectorId: 1, limit: 6, unit: "kW" });
    await charger.plugIn(1, CAR);
    const { id: sessionId } = await net.order(charger);
    await charger.whenCharging(1);
    await net.command(charger, "set-power-limit", { sessionId, limit: 0, unit: "kW", delaySeconds: 600 });
    assert.ok(Math.abs((await energyAfter(charger, 1200)) - 1000) < 10);
  });

  test(`OCPP ${version}: drivers see why a connector is out of service, for as long as it is`, async () => {
    const charger = await net.virtualCharger({ version });
    const second = async () => (await getStation(net.client, charger.id)).connectors[1];
    await net.command(charger, "set-availability", { available: false, reason: "New cable on Monday" });
    await eventually(async () => (await second()).reason === "New cable on Monday");
    await assert.rejects(net.order(charger), /out of service \(New cable on Monday\)/);
    await net.command(charger, "set-availability", { available: true, connectorId: 2 });
    await eventually(async () => (await second()).status === "available");
    assert.deepEqual(await second(), { connectorId: 2, status: "available" });
  });
}

test("a start's profile cannot override a site's limit", async () => {
  const charger = await net.virtualCharger();
  const owner = await signIn(net.client, charger.station.owner);
  await request(owner, "POST", "/api/owner/locations", { name: "Yard", stationIds: [charger.id], powerLimitW: 11_000 });
  const profile = { unit: "kW", periods: [{ startSeconds: 0, limit: 22 }] };
  await assert.rejects(net.command(charger, "start", { connectorId: 1, profile }), /site's power limit/);
});
