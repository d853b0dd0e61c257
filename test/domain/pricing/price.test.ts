import assert from "node:assert/strict";
import { test } from "node:test";
import { price, priceLines } from "../../../backend/domain/pricing/price.ts";
import { FREE_TARIFF, NO_USAGE, PRESETS } from "../../../backend/domain/pricing/tariff.ts";

const TARIFF = {
  startFee: 50n,
  perKwh: 400n,
  offPeakPerKwh: 100n,
  perMinute: 6n,
  idlePerMinute: 120n,
  idleGraceSeconds: 300,
  offPeakStartMinute: 1320,
  offPeakEndMinute: 360,
  timeZone: "Europe/Berlin",
};
const USAGE = { energyWh: 10_000, offPeakWh: 4000, chargingSeconds: 1800, idleSeconds: 330 };

test("prices each part on its own line", () => {
  assert.deepEqual(
    priceLines(TARIFF, USAGE).map(({ item, quantity, amount }) => [item, quantity, amount]),
    [
      ["startFee", 1, 50n],
      ["energy", 6000, 2400n],
      ["offPeakEnergy", 4000, 400n],
      ["chargingTime", 1800, 180n],
      ["idleTime", 30, 60n],
    ],
  );
  assert.equal(price(TARIFF, USAGE), 3090n);
});

test("a session that never started costs nothing, not even the start fee", () => {
  assert.equal(price(TARIFF, NO_USAGE), 0n);
});

test("idle time within the grace is free", () => {
  assert.equal(price(TARIFF, { ...NO_USAGE, idleSeconds: 299 }), TARIFF.startFee);
});

test("without a window all energy has the ordinary price", () => {
  assert.equal(price({ ...FREE_TARIFF, perKwh: 400n, offPeakPerKwh: 100n }, USAGE), 4000n);
});

test("each line is rounded down by itself", () => {
  const usage = { ...NO_USAGE, energyWh: 1999, chargingSeconds: 119 };
  assert.equal(price({ ...FREE_TARIFF, perKwh: 1n, perMinute: 1n }, usage), 2n);
});

test("the presets bill by the second, idle or not", () => {
  const usage = { ...NO_USAGE, chargingSeconds: 21, idleSeconds: 9 };
  assert.equal(price(PRESETS.fast.tariff, usage), 1_500_000_000_000_000_000n);
  assert.equal(price(PRESETS.normal.tariff, usage), 500_000_000_000_000_000n);
});
