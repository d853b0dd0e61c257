import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { formatAmount, parseAmount, smallest } from "../../../backend/domain/pricing/amount.ts";

test("reads CHG as people type it", () => {
  assert.equal(parseAmount(" 12.5 "), 12_500_000_000_000_000_000n);
  assert.equal(parseAmount(".25"), 250_000_000_000_000_000n);
  assert.equal(parseAmount("3."), 3_000_000_000_000_000_000n);
  assert.equal(parseAmount("0.000000000000000001"), 1n);
});

test("refuses what it would have to round or guess, and quotes it", () => {
  for (const text of ["", ".", "-1", "1,5", "1e3", "0x10", "1 000", "0.0000000000000000001", "9".repeat(31)]) {
    assert.throws(
      () => parseAmount(text),
      (error) => error instanceof RangeError && error.message.startsWith(`"${text}" is not an amount`),
    );
  }
});

test("reads back exactly what it writes", async () => {
  const amounts = fc.bigInt({ min: 0n, max: 10n ** 40n });
  await fc.assert(
    fc.property(amounts, (amount) => parseAmount(formatAmount(amount)) === amount),
    { seed: 1 },
  );
});

test("finds the smallest amount", () => {
  assert.equal(smallest(4n), 4n);
  assert.equal(smallest(10n, 9n, 100n), 9n);
});
