import assert from "node:assert/strict";
import { test } from "node:test";
import { listNames } from "../../scripts/public-names/list-names.ts";
import { readPinned } from "../../scripts/public-names/pinned.ts";

const [present, pinned] = [new Set(listNames()), new Set(readPinned())];

test("no public name has been removed or changed", () => {
  const lost = [...pinned.difference(present)];
  assert.deepEqual(lost, [], `Users rely on these. Put them back:\n${lost.join("\n")}`);
});

test("every public name is pinned", () => {
  const added = [...present.difference(pinned)];
  assert.deepEqual(added, [], `If these are to be kept for good, run \`npm run pin:names\`:\n${added.join("\n")}`);
});
