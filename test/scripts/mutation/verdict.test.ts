import assert from "node:assert/strict";
import { test } from "node:test";
import { findFailures, tally } from "../../../scripts/mutation/verdict.ts";

const results = (counts) =>
  Object.entries(counts).flatMap(([outcome, length]) =>
    Array.from({ length }, (_, index) => ({ name: `${outcome} ${index}`, file: "A.sol", line: 7, outcome })),
  );
const judge = (tried, explained, untried = []) =>
  findFailures(tried, new Set([...tried.map(({ name }) => name), ...untried]), new Set(explained));

test("the score counts time-outs as alive, leaves out what does not compile, and is rounded down", () => {
  assert.deepEqual(tally(results({ killed: 4, survived: 1, "timed out": 1, invalid: 9 })), {
    mutants: 6,
    killed: 4,
    survived: 1,
    "timed out": 1,
    "killed %": 66.6,
  });
});

test("95% passes and less fails, however well the survivors are explained", () => {
  assert.deepEqual(judge(results({ killed: 19, survived: 1 }), ["survived 0"]), []);
  assert.deepEqual(judge(results({ killed: 18, survived: 1, invalid: 5 }), ["survived 0"]), [
    "Only 94.7% of the mutants are killed; at least 95% must be",
  ]);
  assert.equal(judge([], []).length, 1);
});

test("a survivor or a time-out needs an explanation", () => {
  assert.deepEqual(judge(results({ killed: 98, survived: 1, "timed out": 1 }), []), [
    "Unexplained, survived at A.sol:7: survived 0",
    "Unexplained, timed out at A.sol:7: timed out 0",
  ]);
});

test("an explanation is stale once its mutant is killed or gone", () => {
  assert.deepEqual(judge(results({ killed: 1 }), ["killed 0", "gone"]), [
    "Stale explanation, now killed: killed 0",
    "Stale explanation, no such mutant: gone",
  ]);
});

test("a partial run has no score, and leaves the explanations of untried mutants alone", () => {
  assert.deepEqual(judge(results({ survived: 1 }), ["survived 0", "untried"], ["untried"]), []);
});
