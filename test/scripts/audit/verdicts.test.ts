import assert from "node:assert/strict";
import { test } from "node:test";
import { coverageVerdict, findingsVerdict, passedTests, slitherVerdict } from "../../../scripts/audit/verdicts.ts";

test("a run counts only if tests ran, and none failed or was skipped", () => {
  assert.equal(passedTests("\n  260 passing (59s)\n"), 260);
  assert.throws(() => passedTests(""), /no test ran/);
  assert.throws(() => passedTests("  0 passing\n"), /no test ran/);
  assert.throws(() => passedTests("  3 passing\n  1 failing\n"), /1 tests failed/);
  assert.throws(() => passedTests("  3 passing\n  2 pending\n"), /2 tests were skipped/);
  assert.throws(() => passedTests("  3 passing\n  2 skipped\n"), /2 tests were skipped/);
});

test("a finding needs both of its testNames", () => {
  const onV1 = "✔ test_F01_v1_drains()\n";
  assert.match(findingsVerdict(`${onV1}✔ test_F01_ours_refuses()\n 2 passing`, ["F01"]), /in 2 tests/);
  assert.throws(() => findingsVerdict(`${onV1} 1 passing`, ["F01"]), /test_F01_ours_/);
});

test("coverage fails on one missed line, a missing file or an empty report", () => {
  const lcov = (hits) => `SF:A.sol\nDA:3,10\nDA:7,${hits}\nend_of_record\nSF:Mock.sol\nDA:1,0\nend_of_record\n`;
  assert.equal(coverageVerdict(lcov(1), ["A.sol"]), "2 of 2 lines in 1 files");
  assert.throws(() => coverageVerdict(lcov(0), ["A.sol"]), /not covered:\n {2}A.sol:7$/);
  assert.throws(() => coverageVerdict(lcov(1), ["A.sol", "B.sol"]), /not measured:\n {2}B.sol$/);
  assert.throws(() => coverageVerdict("", []), /no line was measured/);
});

test("a suppression excuses one finding, never a high one, and may not go stale", () => {
  const finding = { check: "unused-return", impact: "Medium", where: "A.f" };
  const triage = [{ check: "unused-return", where: ["A.f"], reason: "why" }];
  assert.match(slitherVerdict([finding], triage), /1 medium and 0 lesser/);
  for (const findings of [[finding, finding], [{ ...finding, where: "A.g" }], [{ ...finding, impact: "High" }]]) {
    assert.throws(() => slitherVerdict(findings, triage), /findings to fix/);
  }
  assert.throws(() => slitherVerdict([], triage), /match nothing:\n {2}unused-return in A.f/);
});
