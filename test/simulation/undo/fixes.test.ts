import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { patched, UNDONE_FIXES } from "./fixes.ts";

test("each patch that undoes a fix still fits the source in one place", () => {
  for (const patch of Object.values(UNDONE_FIXES).flat()) {
    const source = readFileSync(new URL(`../../../backend/${patch[0]}`, import.meta.url), "utf8");
    assert.notEqual(patched(source, patch), source);
  }
});

test("the copy in which fixes are undone holds all that the simulation needs", () => {
  const flags = ["--only", `^${Object.keys(UNDONE_FIXES)[0].slice(0, 12)}`, "--seeds", "2", "--sessions", "5"];
  const { stdout, stderr } = spawnSync(process.execPath, [join(import.meta.dirname, "main.ts"), ...flags], {
    encoding: "utf8",
  });
  assert.match(stdout, /with every fix in place: no violation/, stderr);
});
