import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { noPostgres } from "../../support/postgres.ts";
import { noRedis } from "../../support/redis.ts";

test("a tiny run compares both networks, and finds every message and bill", { skip: noPostgres || noRedis }, () => {
  const flags = ["--chargers", "10", "--rounds", "1", "--json"];
  const { stdout, stderr } = spawnSync(process.execPath, ["scripts/bench-scale/main.ts", ...flags], {
    encoding: "utf8",
  });
  // At this size the ratios mean nothing.
  const errors = stderr.split("\n").filter((line) => !/^([\w-]+: \d+ s|\w+Ratio is .*|\{"level":40.*|)$/.test(line));
  assert.deepEqual(errors, []);
  const { readingRatio, sessionRatio } = JSON.parse(stdout);
  assert.ok(readingRatio > 0 && sessionRatio > 0);
});
