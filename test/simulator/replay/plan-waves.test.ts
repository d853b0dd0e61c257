import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { price } from "../../../backend/domain/pricing/price.ts";
import { NO_USAGE, PRESETS } from "../../../backend/domain/pricing/tariff.ts";
import { splitIntoLegs } from "../../../backend/simulator/replay/legs.ts";
import { planWaves } from "../../../backend/simulator/replay/plan-waves.ts";

const DAY_MS = 86_400_000;
const tariff = { ...PRESETS.normal.tariff, perKwh: 333_333_333_333_333_333n };
const cost = ({ energyWh, durationSeconds }) =>
  price(tariff, { ...NO_USAGE, energyWh, chargingSeconds: durationSeconds });
const sum = (amounts) => amounts.reduce((a, b) => a + b, 0n);
const sessions = (maxDays) =>
  fc.record({
    line: fc.constant(2),
    startMs: fc.integer({ min: 0, max: 5 * DAY_MS }),
    durationSeconds: fc.integer({ min: 0, max: maxDays * 86_400 }),
    energyWh: fc.integer({ min: 0, max: 250_000 }),
  });

test("a session's legs each fit a prepayment's life, and cost exactly what it does", async () => {
  const property = fc.property(sessions(366), (session) => {
    const legs = splitIntoLegs(session);
    assert.equal(sum(legs.map(cost)), cost(session));
    assert.ok(legs.every(({ durationSeconds }) => durationSeconds <= 6.5 * 86_400));
  });
  await fc.assert(property, { seed: 1 });
});

test("waves draw the rewards that the history's own days would have", async () => {
  const property = fc.property(
    fc.array(sessions(6), { minLength: 1, maxLength: 600, size: "max" }),
    fc.bigInt({ min: 10n ** 21n, max: 10n ** 24n }),
    (legs, fullyRewardedCost) => {
      const rewarded = (days) =>
        sum(
          [...days.values()]
            .map((day) => sum(day.map(cost)))
            .map((paid) => (paid < fullyRewardedCost ? paid : fullyRewardedCost)),
        );
      const waves = planWaves(legs, { tariff, fullyRewardedCost, nowMs: 0 });
      const endMs = (leg) => leg.startMs + leg.durationSeconds * 1000;
      const ends = waves.map((wave) => Math.max(...wave.map(endMs)));

      assert.equal(waves.flat().length, legs.length);
      assert.ok(waves.every((wave, at) => wave[0].startMs > (ends[at - 1] ?? 0)));
      assert.equal(new Set(ends.map((ms) => Math.floor(ms / DAY_MS))).size, waves.length);
      assert.equal(rewarded(waves), rewarded(Map.groupBy(legs, (leg) => Math.floor(endMs(leg) / DAY_MS))));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});
