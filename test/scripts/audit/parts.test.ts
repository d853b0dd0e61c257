import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { runParts, selectParts } from "../../../scripts/audit/parts.ts";

test("a failed part fails those that need it, and the others still run", async () => {
  const parts = [
    { name: "build", check: () => Promise.reject(new Error("no compiler")) },
    { name: "size", needs: ["build"], check: () => "small" },
    { name: "gas", check: () => "cheap" },
  ];
  const rows = await runParts(parts, 2, () => {});
  assert.deepEqual(
    rows.map(({ result, detail }) => [result, detail]),
    [
      ["FAIL", "no compiler"],
      ["FAIL", 'not run, because "build" failed'],
      ["pass", "cheap"],
    ],
  );
});

test("parts fill their concurrency and no more", async () => {
  let [running, most] = [0, 0];
  const check = async () => {
    most = Math.max(most, ++running);
    await setImmediate();
    running--;
    return "";
  };
  await runParts(
    [..."abcde"].map((name) => ({ name, check })),
    2,
    () => {},
  );
  assert.equal(most, 2);
});

test("a part is selected with all that it needs, and a need that is missing is an error", async () => {
  const parts = [{ name: "a" }, { name: "b", needs: ["a"] }, { name: "c", needs: ["b"] }, { name: "d" }];
  assert.deepEqual(selectParts(parts, ["c"]), parts.slice(0, 3));
  assert.deepEqual(selectParts(parts, []), parts);
  await assert.rejects(
    runParts([parts[1]], 2, () => {}),
    /missing: b/,
  );
});
