import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { stripTypeScriptTypes } from "node:module";
import { test } from "node:test";

test("the verifier and the OCMF reader use nothing of Node's", () => {
  const entries = ["contract/receipts/verify-receipt.ts", "domain/ocmf/check-file.ts"];
  const files = new Set(entries.map((entry) => new URL(`../../../backend/${entry}`, import.meta.url).href));
  const packages = new Set();
  for (const file of files) {
    const code = stripTypeScriptTypes(readFileSync(new URL(file), "utf8"));
    assert.doesNotMatch(code, /\b(Buffer|process)\./, file);
    for (const [, name] of code.matchAll(/ from "([^"]+)";/g)) {
      if (name.startsWith(".")) files.add(new URL(name, file).href);
      else packages.add(/^(@[^/]+\/)?[^/]+/.exec(name)[0]);
    }
  }
  assert.deepEqual([...packages].sort(), [
    "@noble/curves",
    "@noble/hashes",
    "@rgrove/parse-xml",
    "canonicalize",
    "viem",
    "zod",
  ]);
});
