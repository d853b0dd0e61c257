import assert from "node:assert/strict";
import { test } from "node:test";
import { nextBatch, withinGas } from "../../backend/chain/relayer/batching.ts";
import { feesToOffer } from "../../backend/chain/relayer/fees.ts";

const DAY_MS = 86_400_000;
const items = (count, kind, { call, ...more } = {}) =>
  Array.from({ length: count }, () => ({
    call: { kind, ...call },
    urgentAtMs: DAY_MS,
    createdAtMs: 0,
    reverts: 0,
    ...more,
  }));
const next = (waiting, more) =>
  nextBatch(waiting, { kindsInFlight: [], nowMs: 0, batchWaitMs: 60_000, ...more }).map(({ call }) => call.kind);

test("a start waits for nothing, and a refund only for the batch before it", () => {
  assert.deepEqual(next(items(1, "start"), { kindsInFlight: ["start"] }), ["start"]);
  assert.deepEqual(next(items(1, "stop")), ["stop"]);
  assert.deepEqual(next([...items(2, "stop"), ...items(2, "claim")], { kindsInFlight: ["stop"] }), ["claim"]);
});

test("settlements from deposits leave by size, by age, or when one nears its expiry", () => {
  assert.equal(next(items(49, "settleDeposit"), { nowMs: 59_999 }).length, 0);
  assert.equal(next(items(49, "settleDeposit"), { nowMs: 60_000 }).length, 49);
  assert.equal(next(items(70, "settleDeposit"), { kindsInFlight: ["settleDeposit"] }).length, 50);
  const pressing = items(1, "settleDeposit", { urgentAtMs: 900_000 });
  assert.equal(next([...pressing, ...items(3, "settleDeposit")], { kindsInFlight: ["settleDeposit"] }).length, 4);
});

test("an item that has reverted shares no transaction", () => {
  assert.equal(next([...items(2, "stop", { reverts: 1 }), ...items(3, "stop")]).length, 1);
  assert.equal(next([...items(3, "stop"), ...items(2, "stop", { reverts: 1 })]).length, 3);
});

test("a batch fits the chain's cap on gas", () => {
  assert.equal(withinGas(items(50, "stop"), 16_777_216n, 22_100n).length, 50);
  assert.equal(withinGas(items(50, "start", { call: { isContractWallet: true } }), 16_777_216n, 22_100n).length, 23);
  assert.equal(withinGas(items(50, "stop"), 3_000_000n, 22_100n).length, 10);
});

test("an offer stays under the ceiling, and outbids an earlier one in both fees", () => {
  const market = { minimum: 100n, recommended: { maxFee: 210n, tip: 10n } };
  assert.deepEqual(feesToOffer(market, 1000n), { maxFee: 210n, tip: 10n });
  assert.deepEqual(feesToOffer(market, 150n), { maxFee: 150n, tip: 10n });
  assert.equal(feesToOffer(market, 99n), undefined);
  assert.deepEqual(feesToOffer(market, 1000n, { maxFee: 400n, tip: 80n }), { maxFee: 451n, tip: 91n });
  assert.equal(feesToOffer(market, 450n, { maxFee: 400n, tip: 80n }), undefined);
  assert.deepEqual(feesToOffer({ minimum: 100n, recommended: { maxFee: 100n } }, 1000n, { maxFee: 100n }), {
    maxFee: 113n,
  });
});
