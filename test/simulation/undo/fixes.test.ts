import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { UNDONE_FIXES } from "./fixes.ts";

test("each patch that undoes a fix still fits the source in one place", () => {
  for (const [file, fixed] of Object.values(UNDONE_FIXES).flat()) {
    const source = readFileSync(new URL(`../../../backend/${file}`, import.meta.url), "utf8");
    assert.equal(source.split(fixed).length - 1, 1, `${file}: ${fixed}`);
  }
});
