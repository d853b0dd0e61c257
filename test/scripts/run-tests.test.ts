import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { outsideData } from "../support/outside-data.ts";
import { scratch, scratchFile } from "../support/processes.ts";

function run(body, env = { CI: "true" }) {
  const file = scratchFile("one.test.mjs", `import fs from "node:fs"; import { test } from "node:test"; ${body}`);
  const cwd = join(import.meta.dirname, "../..");
  return spawnSync(process.execPath, ["scripts/run-tests.ts", file], { cwd, env, encoding: "utf8" });
}

test("a test that would pass on a second try fails the run", () => {
  const marker = JSON.stringify(join(scratch, "tried"));
  const flaky = `test("flaky", () => { if (!fs.existsSync(${marker})) { fs.writeFileSync(${marker}, ""); throw 1; } });`;
  assert.deepEqual([run(flaky).status, run(flaky).status], [1, 0]);
});

test("a skip fails the run in CI, and only there", () => {
  const skipped = 'test("in a browser", { skip: "chromium is not installed" }, () => {});';
  const { status, stderr } = run(skipped);
  assert.equal(status, 1);
  assert.match(stderr, /CI allows no skips: "in a browser"/);
  assert.equal(run(skipped, {}).status, 0);
});

test("a test of outside data that is absent is skipped by name, in CI too", () => {
  const { status, stdout } = run(`test("real records", { skip: "${outsideData("data/none").skip}" }, () => {});`);
  assert.equal(status, 0);
  assert.match(stdout, /real records.*outside data is absent: \.\.\/shared\/data\/none/);
});
