import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { patched, UNDONE_FIXES } from "./fixes.ts";

test("each patch that undoes a fix still fits the source in one place", () => {
  for (const patch of Object.values(UNDONE_FIXES).flat()) {
    const source = readFileSync(new URL(`../../../backend/${patch[0]}`, import.meta.url), "utf8");
    assert.notEqual(patched(source, patch), source);
  }
});
