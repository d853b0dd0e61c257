import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { parseEther as chg } from "viem";
import { wire } from "../../backend/api/schemas/common.ts";
import { price } from "../../backend/domain/pricing/price.ts";
import { FREE_TARIFF, NO_USAGE } from "../../backend/domain/pricing/tariff.ts";
import { estimate } from "../../web/driver/estimate.ts";
import { amount, exactMoney } from "../../web/format/money.ts";

const offerOf = (...powersW) => ({
  periods: powersW.map((powerW, hour) => ({ from: new Date(hour * 3_600_000).toISOString(), powerW })),
  leastPowerW: 1380,
});

test("a prepayment covers what its estimate promises, and little more", async () => {
  const rate = fc.bigInt(chg("0.01"), chg("5"));
  const tariffs = fc.record({ startFee: fc.bigInt(0n, chg("1")), perKwh: rate, perMinute: rate });
  const measures = fc.constantFrom("amount", "minutes", "energy");
  const inputs = [tariffs, fc.integer({ min: 3000, max: 350_000 }), measures, fc.bigInt(chg("2"), chg("200"))];
  await fc.assert(
    fc.property(...inputs, (prices, powerW, measure, quantity) => {
      const tariff = { ...FREE_TARIFF, ...prices };
      const { prepayment, reach } = estimate({ id: 3, ...wire(tariff) }, offerOf(powerW), measure, quantity);
      const priceAfter = (seconds) =>
        price(tariff, { ...NO_USAGE, chargingSeconds: seconds, energyWh: Math.floor((seconds * powerW) / 3600) });
      assert.ok(priceAfter(Math.floor(reach.seconds)) <= prepayment);
      assert.ok(priceAfter(Math.ceil(reach.seconds) + 90) > prepayment);
      const asked = { amount: Number(prepayment) / 1e18, minutes: reach.seconds / 60, energy: reach.energyWh / 1000 };
      assert.ok(Math.abs(asked[measure] - Number(quantity) / 1e18) < 1e-4);
    }),
    { seed: 5 },
  );
});

test("an estimate follows the power that is allowed, and time without power costs nothing", () => {
  const tariff = { id: 3, ...wire({ ...FREE_TARIFF, perMinute: chg("1") }) };
  const quote = (...powersW) => {
    const { prepayment, reach } = estimate(tariff, offerOf(...powersW), "energy", chg("7"));
    return [Math.round(Number(prepayment) / 1e18), Math.round(reach.seconds / 60)];
  };
  assert.deepEqual(quote(4200), [100, 100]);
  assert.deepEqual(quote(4200, 16_800), [70, 70]);
  assert.deepEqual(quote(0, 4200), [100, 160]);
  assert.deepEqual(quote(4200, 0), [60, 60]);
  assert.equal(estimate(tariff, offerOf(0, 4200), "minutes", chg("30")).reach.energyWh.toFixed(), "2100");
  assert.equal(estimate(tariff, offerOf(0), "energy", chg("7")), undefined);
});

test("a free station needs a cent, which never runs out", () => {
  const free = { id: 3, ...wire(FREE_TARIFF) };
  assert.deepEqual(estimate(free, offerOf(11_000), "minutes", chg("30")), {
    prepayment: chg("0.01"),
    reach: undefined,
  });
});

test("amounts are never shown as more than they are, nor dust as nothing", () => {
  const shown = ["0", "0.00001", "0.12", "0.12349", "1.999", "1234567.5"].map((text) => amount(chg(text)));
  assert.deepEqual(shown, ["0.00", "<0.0001", "0.12", "0.1234", "1.99", "1,234,567.50"]);
  assert.equal(exactMoney(chg("1.23456")), "1.23456\u00a0CHG");
});
