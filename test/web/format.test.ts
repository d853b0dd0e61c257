import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { parseEther } from "viem";
import { amount, roundShares } from "../../web/format/money.ts";
import { timeTicks } from "../../web/format/time-ticks.ts";
import { zoneOptions } from "../../web/format/time-zones.ts";

const written = (baseUnits) => parseEther(amount(baseUnits).replaceAll(",", ""));

test("a cost and its refund add up to the prepayment as they are written", () => {
  assert.deepEqual(
    roundShares([parseEther("11.435"), parseEther("28.565")]).map((each) => amount(each)),
    ["11.43", "28.57"],
  );
  assert.deepEqual(
    roundShares([parseEther("0.01234"), parseEther("0.03766")]).map((each) => amount(each)),
    ["0.0123", "0.0377"],
  );
});

test("any shares add up as they are written, and each is within a hundredth", async () => {
  const part = fc.oneof(fc.bigInt(parseEther("0.0001"), parseEther("0.5")), fc.bigInt(parseEther("1"), 10n ** 22n));
  await fc.assert(
    fc.property(fc.array(part, { maxLength: 6 }), (parts) => {
      const sum = (amounts) => amounts.reduce((total, each) => total + each, 0n);
      const shares = roundShares(parts).map(written);
      assert.equal(sum(shares), written(sum(parts)));
      for (const [index, share] of shares.entries()) assert.ok(Math.abs(Number(share - parts[index])) <= 1e16);
    }),
    { seed: 1 },
  );
});

test("an axis has round times of the person's zone", () => {
  const labels = (from, seconds, zone) => [
    ...timeTicks(Date.parse(from), Date.parse(from) + seconds * 1000, zone).values(),
  ];
  assert.deepEqual(labels("2026-06-01T10:00:07Z", 50, "UTC"), ["10:00:15", "10:00:30", "10:00:45"]);
  assert.deepEqual(labels("2026-06-01T10:00:07Z", 200, "Europe/Berlin"), ["12:01", "12:02", "12:03"]);
  assert.deepEqual(labels("2026-06-01T10:00:00Z", 86_400, "Asia/Kolkata"), ["18:00", "2 Jun", "06:00", "12:00"]);
});

test("no span has a crowded axis, or one label twice in a row", async () => {
  const spanMs = fc.integer({ min: 0, max: 310 }).map((tenths) => Math.round(2 ** (tenths / 10)));
  const zone = fc.constantFrom("UTC", "Europe/Berlin", "Asia/Kathmandu", "America/Los_Angeles");
  await fc.assert(
    fc.property(fc.integer({ min: 1.7e12, max: 1.8e12 }), spanMs, zone, (fromMs, spanMs, zone) => {
      const ticks = timeTicks(fromMs, fromMs + spanMs, zone);
      const labels = [...ticks.values()];
      assert.ok(labels.length <= 6 && labels.length >= (spanMs < 2000 ? 0 : 1));
      assert.ok(labels.every((label, index) => label !== labels[index - 1]));
      assert.ok([...ticks.keys()].every((atMs) => atMs >= fromMs && atMs <= fromMs + spanMs));
    }),
    { seed: 1 },
  );
});

test("a zone is listed once, under its city's present name, however the chosen one is spelt", () => {
  for (const value of ["Asia/Calcutta", "Asia/Kolkata"]) {
    const listed = zoneOptions(value).filter(({ label }) => /Calcutta|Kolkata/.test(label));
    assert.deepEqual(listed, [{ value, label: "Asia/Kolkata" }]);
  }
});
