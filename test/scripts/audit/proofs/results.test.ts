import assert from "node:assert/strict";
import { test } from "node:test";
import { readResults, requireOutcome } from "../../../../scripts/audit/proofs/results.ts";

function resultOf(fields: object, proof = "claim") {
  const passed = { name: "check_claim(address)", exitcode: 0, models: [], num_paths: [3, 1, 0], num_bounded_loops: 0 };
  return readResults({ test_results: { "A.sol:A": [{ ...passed, ...fields }] } }, [proof], "a.log");
}
const outcomeOf = (fields: object, proof?: string) => resultOf(fields, proof)[0]?.outcome;

test("a pass is a proof only if no loop was cut short", () => {
  assert.equal(outcomeOf({}), "proven");
  assert.equal(outcomeOf({ num_bounded_loops: 1 }), "cut a loop short");
});

test("a counterexample counts only if it holds with real arithmetic", () => {
  assert.equal(outcomeOf({ exitcode: 1, models: [{ is_valid: false }, { is_valid: true }] }), "refuted");
  assert.equal(outcomeOf({ exitcode: 1, models: [{ is_valid: false }] }), "gave a doubtful counterexample");
});

test("a timeout, a stuck path and a crash neither prove nor refute", () => {
  assert.equal(outcomeOf({ exitcode: 2 }), "timed out");
  assert.equal(outcomeOf({ exitcode: 3 }), "did not run");
  assert.equal(outcomeOf({ exitcode: 4 }), "always reverted");
  assert.equal(outcomeOf({ exitcode: 5, models: null, num_paths: null, num_bounded_loops: null }), "did not run");
});

test("a proof that the report leaves out did not run, even if another's name begins with its own", () => {
  assert.equal(outcomeOf({}, "reclaim"), "did not run");
  assert.equal(outcomeOf({ name: "check_claim_succeeds(address)" }), "did not run");
});

test("another outcome than the expected one is named, with its log", () => {
  requireOutcome(resultOf({}), "proven", "not proven");
  assert.throws(
    () => requireOutcome(resultOf({ exitcode: 2 }), "refuted", "missed"),
    /missed:\n {2}claim: timed out \(see a\.log\)/,
  );
});
