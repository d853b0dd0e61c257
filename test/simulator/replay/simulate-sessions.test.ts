import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pino } from "pino";
import { parseAmount } from "../../../backend/domain/pricing/amount.ts";
import { PRESETS } from "../../../backend/domain/pricing/tariff.ts";
import { devAccount } from "../../../backend/simulator/dev-keys.ts";
import { startLocalNetwork } from "../../../backend/simulator/local-network.ts";
import { simulateSessions } from "../../../backend/simulator/replay/simulate-sessions.ts";
import { connectVirtualCharger } from "../../../backend/simulator/virtual-charger/index.ts";

const HOUR_MS = 3_600_000;
const directory = mkdtempSync(join(tmpdir(), "simulate-sessions-"));
const network = await startLocalNetwork({ directory, resumable: false, port: 0, logger: pino({ level: "silent" }) });
const station = { id: "PLAY-1", password: "a-password-for-this-test", ratedPowerW: 50_000 };
await network.addStation({ ...station, timeZone: "UTC", tariff: PRESETS.normal.id });
const url = `${network.app.url.replace("http", "ws")}/ocpp/${station.id}`;
const charger = await connectVirtualCharger({ ...station, url, version: "1.6", connectors: 2, clock: network.clock });
const driver = devAccount("driver");
await network.give(driver.address, parseAmount("10000"));
after(async () => {
  await charger.close();
  await network.close();
  rmSync(directory, { recursive: true });
});

function script(startMs, hours, connectorId, prepayment = "1000") {
  const usage = { durationSeconds: hours * 3600, energyWh: hours * 11_000 };
  return {
    ...usage,
    startMs,
    connectorId,
    driver,
    charger,
    stationId: station.id,
    prepayment: parseAmount(prepayment),
  };
}

test("simulates overlapping and back-to-back sessions at their own times", async () => {
  const firstMs = network.clock.nowMs() + HOUR_MS;
  const at = (hours) => firstMs + hours * HOUR_MS;
  const scripts = [script(at(240), 1, 1), script(at(0), 5, 1), script(at(1), 1, 2), script(at(2), 2, 2)];
  const sessions = await simulateSessions(network, scripts);

  const hour = (ms) => Math.round((ms - firstMs) / HOUR_MS) + 0;
  const seen = scripts
    .map((one) => sessions.get(one))
    .map((s) => [hour(s.startedAtMs), hour(s.closedAtMs), s.bill.cost]);
  assert.deepEqual(seen, [
    [240, 241, parseAmount("60")],
    [0, 5, parseAmount("300")],
    [1, 2, parseAmount("60")],
    [2, 4, parseAmount("120")],
  ]);
});

test("fails when a prepayment does not cover its session", async () => {
  await assert.rejects(simulateSessions(network, [script(0, 1, 1, "10")]), /cut short/);
});
