import assert from "node:assert/strict";
import { test } from "node:test";
import { createRangeReader } from "../../backend/contract/read-in-ranges.ts";

test("a range halves after a failure, and grows only after a full range, up to its maximum", async () => {
  let isDown = true;
  const ranges = createRangeReader(async () => (isDown ? assert.fail("down") : []), 40);
  const nextEnd = () => ranges.endOfRange(1, 1000);
  assert.deepEqual([nextEnd(), ranges.endOfRange(1, 7)], [40, 7]);
  assert.deepEqual([await ranges.read(1, 40), nextEnd()], [undefined, 20]);
  await assert.rejects(ranges.read(1, 1), /down/);

  isDown = false;
  assert.deepEqual([await ranges.read(1, 19), nextEnd()], [[], 20]);
  assert.deepEqual([await ranges.read(1, 20), nextEnd()], [[], 22]);
  for (let count = 0; count < 10; count++) await ranges.read(1, nextEnd());
  assert.equal(nextEnd(), 40);
});
