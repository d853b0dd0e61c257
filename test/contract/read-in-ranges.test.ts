import assert from "node:assert/strict";
import { test } from "node:test";
import { TimeoutError } from "viem";
import { createRangeReader } from "../../backend/contract/read-in-ranges.ts";

test("a range halves after a time-out, and grows only after a full range, up to its maximum", async () => {
  let isSlow = true;
  const timeout = new TimeoutError({ body: {}, url: "http://127.0.0.1" });
  const ranges = createRangeReader(async () => (isSlow ? Promise.reject(timeout) : []), 40);
  assert.deepEqual([await ranges.readNext(1, 1000), ranges.rangeBlocks()], [undefined, 20]);
  await assert.rejects(ranges.readNext(1, 1), TimeoutError);

  isSlow = false;
  assert.deepEqual([await ranges.readNext(1, 19), ranges.rangeBlocks()], [{ items: [], to: 19 }, 20]);
  assert.deepEqual([await ranges.readNext(1, 1000), ranges.rangeBlocks()], [{ items: [], to: 20 }, 22]);
  await ranges.readAll(1, 1000);
  assert.equal(ranges.rangeBlocks(), 40);
});
