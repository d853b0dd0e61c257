import assert from "node:assert/strict";
import { test } from "node:test";
import { planCutOff } from "../../../backend/domain/metering/cut-off.ts";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { FREE_TARIFF, PRESETS } from "../../../backend/domain/pricing/tariff.ts";
import {
  CHG,
  CONTEXT,
  running,
  sample,
  session,
  start,
  status,
  watts,
  ZERO_MS,
} from "../../support/charger-messages.ts";

/** The second at which to stop, as planned on receipt of the last message. */
function stopAt(messages, chg, tariff = CONTEXT.tariff) {
  const metered = meter(messages, { ...CONTEXT, tariff });
  const nowMs = messages.at(-1).receivedAtMs;
  const { stopAtMs } = planCutOff({
    metered,
    tariff,
    ratedPowerW: CONTEXT.ratedPowerW,
    budget: BigInt(chg) * CHG,
    nowMs,
  });
  return stopAtMs && (stopAtMs - ZERO_MS) / 1000;
}

test("a charger that falls silent is stopped 20 s before its last known power spends the budget", () => {
  assert.equal(stopAt(running([500, 1500]), 10), 5980);
});

test("samples that count from zero drive it too", () => {
  assert.equal(stopAt(running([750_000, 1000]), 10), 5980);
});

test("reported power is preferred to the average", () => {
  assert.equal(stopAt([start(0, 0), sample(600, [1000, watts(18_000)])], 10), 2380);
});

test("with no sample due in time, the rest is reckoned at the rated power", () => {
  assert.equal(stopAt(running([0, 900, 1800, 2700]), 3), 1800 + 49 - 20);
});

test("a spent budget means now", () => {
  assert.equal(stopAt(running([0, 2100]), 2), 600);
});

test("a price per minute needs no samples", () => {
  assert.equal(stopAt([start(0, 0)], 30, PRESETS.fast.tariff), 580);
});

test("the start fee, idle time and its grace count", () => {
  const tariff = { ...CONTEXT.tariff, startFee: CHG, idlePerMinute: CHG, idleGraceSeconds: 300 };
  assert.equal(stopAt([...running([0, 1000]), status(600, "pausedByVehicle")], 4, tariff), 600 + 300 + 120 - 20);
});

test("the end of the off-peak window counts", () => {
  const freeUntilOne = {
    ...CONTEXT.tariff,
    offPeakStartMinute: 0,
    offPeakEndMinute: 13 * 60,
    timeZone: "Europe/Berlin",
  };
  assert.ok(Math.abs(stopAt(running([0, 1000]), 6, freeUntilOne) - 7180) <= 1);
});

test("nothing is planned while nothing is known to cost money", () => {
  assert.equal(stopAt([start(0, 0)], 1), undefined);
  assert.equal(stopAt(running([0, 500, 500]), 1), undefined);
  assert.equal(stopAt(running([0, 500]), 1, FREE_TARIFF), undefined);
  assert.equal(stopAt([start(0, 0), status(60, "pausedByCharger")], 30, PRESETS.fast.tariff), undefined);
  assert.equal(stopAt(session([0, 3000]), 1), undefined);
});

test("a false baseline or a spike does not bring it forward", () => {
  assert.equal(stopAt(running([0, 480_000]), 5), undefined);
  assert.equal(stopAt(running([0, 480_000, 481_000]), 10), 6580);
  assert.equal(stopAt(running([500, 1500, 2_000_000]), 10), 5980);
  assert.equal(stopAt([start(0, 500), sample(600, [1500, watts(900_000)])], 10), 5980);
});
