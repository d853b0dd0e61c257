import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { price } from "../../../backend/domain/pricing/price.ts";
import { FREE_TARIFF } from "../../../backend/domain/pricing/tariff.ts";
import { trimUsage } from "../../../backend/domain/pricing/trim.ts";
import { isNeverDearer } from "../../../backend/domain/sessions/agreed-terms.ts";

const rate = fc.constantFrom(0n, 60_000n, 120_000n);
const tariffs = fc
  .record({
    startFee: fc.constantFrom(0n, 1000n),
    perKwh: rate,
    offPeakPerKwh: rate,
    perMinute: rate,
    idlePerMinute: rate,
    idleGraceSeconds: fc.constantFrom(0, 300),
    offPeakEndMinute: fc.constantFrom(0, 360),
  })
  .map((parts) => ({ ...FREE_TARIFF, ...parts }));
const usages = fc
  .record({
    energyWh: fc.nat(50_000),
    offPeakWh: fc.nat(50_000),
    chargingSeconds: fc.nat(9000),
    idleSeconds: fc.nat(9000),
  })
  .map((usage) => ({ ...usage, offPeakWh: Math.min(usage.offPeakWh, usage.energyWh) }));

test("idle time goes first, then charging time, then energy", () => {
  const tariff = { ...FREE_TARIFF, perKwh: 1000n, perMinute: 60n, idlePerMinute: 60n };
  const usage = { energyWh: 100, offPeakWh: 0, chargingSeconds: 100, idleSeconds: 100 };
  const kept = [300n, 250n, 150n, 50n].map((limit) => Object.values(trimUsage(tariff, usage, limit)));
  assert.deepEqual(kept, [
    [100, 0, 100, 100],
    [100, 0, 100, 50],
    [100, 0, 50, 0],
    [50, 0, 0, 0],
  ]);
});

test("a trimmed usage costs the limit at most, and less only by the price of one second or Wh", () => {
  const property = fc.property(tariffs, usages, fc.bigInt(1001n, 20_000_000n), (tariff, usage, limit) => {
    const trimmed = trimUsage(tariff, usage, limit);
    if (price(tariff, usage) <= limit) return assert.deepEqual(trimmed, usage);
    const leftOver = limit - price(tariff, trimmed);
    assert.ok(leftOver >= 0n && leftOver < 2000n + tariff.startFee);
    for (const [name, figure] of Object.entries(trimmed)) assert.ok(figure <= usage[name]);
  });
  fc.assert(property, { seed: 13, numRuns: 1000 });
});

test("a tariff that is never dearer prices no usage higher", () => {
  let compared = 0;
  const property = fc.property(tariffs, tariffs, usages, (one, other, usage) => {
    if (!isNeverDearer(one, other)) return;
    compared++;
    assert.ok(price(one, usage) <= price(other, usage));
  });
  fc.assert(property, { seed: 13, numRuns: 2000 });
  assert.ok(compared > 100);
});
