import { expect } from "chai";
import * as fc from "fast-check";
import { price } from "../../backend/domain/pricing/price.ts";
import { DAY, NOON } from "./support/chain.ts";
import { chg, coin, describeCoin, FAST, NORMAL } from "./support/coin.ts";
import { billOf, expectError } from "./support/outcomes.ts";
import { deposit, depositReport, settleDeposits, start, stop, tariff, usage, useTariff } from "./support/requests.ts";

describeCoin("calculateEstimatedCost", () => {
  const prices = { startFee: 7n, perKwh: 1500n, offPeakPerKwh: 500n, perMinute: 100n, idlePerMinute: 250n };
  const mixed = tariff({ ...prices, idleGraceSeconds: 300, offPeakStartMinute: 1320, offPeakEndMinute: 360 });

  it("bills the presets by the second, idle or not, rounded down", async () => {
    expect(await coin.calculateEstimatedCost(FAST, usage({ chargingSeconds: 59, idleSeconds: 2 }))).to.equal(chg(3.05));
    expect(await coin.calculateEstimatedCost(NORMAL, usage({ chargingSeconds: 1 }))).to.equal(16_666_666_666_666_666n);
  });

  for (const [title, used, cost, changes] of [
    ["no usage at nothing", {}, 0],
    ["energy alone", { energyWh: 1 }, 7 + 1],
    ["charging time alone", { chargingSeconds: 1 }, 7 + 1],
    ["idle time within the grace at the start fee", { idleSeconds: 1 }, 7],
    ["the whole grace at the start fee", { idleSeconds: 300 }, 7],
    ["a second past the grace", { idleSeconds: 301 }, 7 + 4],
    ["energy that is all off-peak", { energyWh: 1000, offPeakWh: 1000 }, 7 + 500],
    ["a window within one day", { energyWh: 1000, offPeakWh: 1000 }, 7 + 500, { offPeakStartMinute: 0 }],
    [
      "off-peak energy with no window as peak",
      { energyWh: 1000, offPeakWh: 400 },
      7 + 1500,
      { offPeakStartMinute: 360 },
    ],
    [
      "each line rounded down by itself",
      { energyWh: 4, offPeakWh: 3, chargingSeconds: 1, idleSeconds: 305 },
      7 + 1 + 1 + 1 + 20,
    ],
  ]) {
    it(`prices ${title}`, async () => {
      await coin.createTariff({ ...mixed, ...changes });
      expect(await coin.calculateEstimatedCost(3, usage(used))).to.equal(cost);
    });
  }

  it("refuses more off-peak energy than energy", () =>
    expectError(coin.calculateEstimatedCost(FAST, usage({ energyWh: 1, offPeakWh: 2 })), "OffPeakExceedsEnergy", 2, 1));

  it("is what a prepaid and a deposit session are billed", async () => {
    const used = usage({ energyWh: 3000, offPeakWh: 1000, chargingSeconds: 600, idleSeconds: 420 });
    const cost = 7 + 3000 + 500 + 1000 + 500;
    const tariffId = await useTariff(mixed);
    await deposit();
    expect(await coin.calculateEstimatedCost(tariffId, used)).to.equal(cost);
    expect((await billOf(stop(await start({ tariffId }), used))).cost).to.equal(cost);
    expect((await billOf(settleDeposits(NOON + DAY, depositReport({ startedAt: NOON, usage: used })))).cost).to.equal(
      cost,
    );
  });

  it("equals the backend's price for any tariff and usage", async () => {
    const MAX_AMOUNT = 2n ** 80n - 1n;
    const MAX_COUNT = 2 ** 32 - 1;
    const amount = fc.oneof(fc.constantFrom(0n, 1n, MAX_AMOUNT), fc.bigInt(0n, 5000n), fc.bigInt(0n, MAX_AMOUNT));
    const count = fc.oneof(
      fc.constantFrom(0, 1, 59, 60, 999, 1000, MAX_COUNT),
      fc.nat(5000),
      fc.integer({ min: 0, max: MAX_COUNT }),
    );
    const minute = fc.constantFrom(0, 360, 1439);
    const tariffs = fc.record({
      ...Object.fromEntries(Object.keys(prices).map((name) => [name, amount])),
      idleGraceSeconds: count,
      offPeakStartMinute: minute,
      offPeakEndMinute: minute,
    });
    const usages = fc.tuple(count, count, count, count).map(([a, b, chargingSeconds, idleSeconds]) => ({
      energyWh: Math.max(a, b),
      offPeakWh: Math.min(a, b),
      chargingSeconds,
      idleSeconds,
    }));
    const dearest = {
      ...mixed,
      idleGraceSeconds: 0,
      ...Object.fromEntries(Object.keys(prices).map((name) => [name, MAX_AMOUNT])),
    };
    const most = { energyWh: MAX_COUNT, offPeakWh: 2 ** 31, chargingSeconds: MAX_COUNT, idleSeconds: MAX_COUNT };

    let tariffId = 2;
    const agrees = fc.asyncProperty(
      tariffs,
      fc.array(usages, { minLength: 10, maxLength: 10 }),
      async (parts, cases) => {
        await coin.createTariff(tariff(parts));
        tariffId++;
        for (const used of cases) {
          expect(await coin.calculateEstimatedCost(tariffId, used)).to.equal(price(tariff(parts), used));
        }
      },
    );
    await fc.assert(agrees, { seed: 1878, numRuns: 60, examples: [[dearest, [most, usage()]]] });
  });
});
