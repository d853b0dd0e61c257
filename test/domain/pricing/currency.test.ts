import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { parseEther } from "viem";
import {
  CHG,
  currencyOf,
  formatMoney,
  formatPrice,
  parseMoney,
  roundShares,
  stablecoinFor,
  toChg,
  toCurrency,
} from "../../../backend/domain/pricing/currency.ts";

const euroAt = (price) => currencyOf({ currency: "EUR", price, stablecoin: { decimals: 6, symbol: "PEUR" } });
const price = fc.bigInt(1n, 9_999_000_000n);
const MICRO = 10n ** 12n;

test("at 0.10 a CHG the presets cost 0.30 and 0.10 a minute", () => {
  assert.deepEqual(
    ["3", "1"].map((chg) => formatPrice(parseEther(chg), euroAt(100_000n))),
    ["0.30 EUR", "0.10 EUR"],
  );
});

test("an amount is read in its unit, and with none as CHG unless told otherwise", () => {
  const euro = euroAt(100_000n);
  const read = (text, unitless = CHG) => parseMoney(text, euro, unitless).chg;
  assert.deepEqual(
    [read("5"), read("5PEUR"), read(" 5 eur "), read("5", euro), read("5 CHG", euro)],
    ["5", "50", "50", "50", "5"].map((chg) => parseEther(chg)),
  );
  for (const text of ["5USD", "EUR", "-5EUR", "5,00EUR", "1e3"])
    assert.throws(() => read(text), /write it as 12.50EUR/);
  assert.throws(() => parseMoney("5EUR", CHG), /not an amount of CHG/);
});

test("at any price, what is typed reads the same again, and buying it costs just that", () => {
  fc.assert(
    fc.property(price, fc.bigInt(0n, 10n ** 12n), (perChg, micros) => {
      const chg = toChg(micros * MICRO, euroAt(perChg));
      assert.equal(toCurrency(chg, euroAt(perChg)), micros * MICRO);
      assert.equal(stablecoinFor(chg, perChg), micros);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("at any price, shares add up to their sum as they are written", () => {
  fc.assert(
    fc.property(price, fc.array(fc.bigInt(0n, 10n ** 21n), { maxLength: 6 }), (perChg, parts) => {
      const cents = (chg) => BigInt(formatMoney(chg, euroAt(perChg), 2).replace(/\D/g, ""));
      const sum = (amounts) => amounts.reduce((total, each) => total + each, 0n);
      assert.equal(sum(roundShares(parts, euroAt(perChg), 2).map(cents)), cents(sum(parts)));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
