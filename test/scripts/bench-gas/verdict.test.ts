import assert from "node:assert/strict";
import { test } from "node:test";
import { missedTargets, regressions, TARGETS } from "../../../scripts/bench-gas/verdict.ts";

test("a figure may reach its target but not pass it", () => {
  assert.deepEqual(missedTargets(TARGETS), []);
  assert.deepEqual(missedTargets({ ...TARGETS, depositBatched: 30_001 }), [
    "depositBatched takes 30001 gas, over its target of 30000",
  ]);
});

test("a target with no figure is missed", () => {
  assert.equal(missedTargets({}).length, 5);
});

test("a figure may fall, or rise by 1% and no more", () => {
  assert.deepEqual(regressions({ a: 10_100, b: 5 }, { a: 10_000, b: 10 }), []);
  assert.deepEqual(regressions({ a: 10_101 }, { a: 10_000 }), [
    "a takes 10101 gas, more than 1% over its baseline of 10000",
  ]);
});

test("the figures and the baseline must have the same names", () => {
  assert.deepEqual(regressions({ added: 1 }, { dropped: 1 }), [
    "dropped is in the baseline but was not measured",
    "added is not in the baseline: run with --update",
  ]);
});
