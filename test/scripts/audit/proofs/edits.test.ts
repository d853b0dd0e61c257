import assert from "node:assert/strict";
import { test } from "node:test";
import { prepend, replace } from "../../../../scripts/audit/proofs/edits.ts";
import { FAULTS } from "../../../../scripts/audit/proofs/faults.ts";
import { readSources } from "../../../../scripts/mutation/compiler.ts";

test("a replacement must match exactly once", () => {
  const edit = replace("A.sol", "a + b", "a - b");
  assert.deepEqual(edit({ "contracts/A.sol": "x = a + b;" }), { "contracts/A.sol": "x = a - b;" });
  assert.throws(() => edit({ "contracts/A.sol": "x = a;" }), /exactly once/);
  assert.throws(() => edit({ "contracts/A.sol": "a + b, a + b" }), /exactly once/);
});

test("a statement goes only into the bodies of the named functions", () => {
  const source = "function claim() external; function reclaim() external { } function claim() external { }";
  assert.equal(
    prepend(["claim"], "fail();")({ "A.sol": source })["A.sol"],
    "function claim() external; function reclaim() external { } function claim() external { fail(); }",
  );
});

test("every fault, also those that CI does not plant, still changes the contracts", () => {
  const sources = readSources("contracts/**/*.sol");
  for (const { name, edit } of FAULTS) {
    const faulty = edit(sources);
    assert.ok(
      Object.keys(sources).some((file) => faulty[file] !== sources[file]),
      name,
    );
  }
});
