import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import Database from "better-sqlite3";
import { findDiscrepancies } from "../../../scripts/bench-load/verify.ts";

const bench = (flags) =>
  spawnSync(process.execPath, ["scripts/bench-load/main.ts", ...flags.split(" ")], { encoding: "utf8" });

test("a tiny run measures every part, and finds all that was acknowledged on disk", () => {
  const { stdout, stderr } = bench("--chargers 20 --charging 10 --starts 2 --rounds 1 --stored 500 --json");
  // At this size the ratios mean nothing.
  const errors = stderr.split("\n").filter((line) => !/^([\w-]+: \d+ s|\w+Ratio is .*|\{"level":40.*|)$/.test(line));
  assert.deepEqual(errors, []);
  const figures = JSON.parse(stdout);
  assert.equal(figures.chargers, 20);
  for (const name of ["meterRatio", "startP99Ms", "authorizeP99Ms", "reconnectSeconds", "settlementGrowth"]) {
    assert.ok(figures[name] > 0, name);
  }
});

test("a size that cannot be played is refused", () => {
  assert.match(bench("--chargers 100").stderr, /--chargers must be at least --charging plus --starts/);
  assert.match(bench("--rounds 1.5").stderr, /Give a number from 1 to/);
});

test("a lost message, a wrong cost and a missing session are each reported", async (t) => {
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-test-"));
  t.after(() => rmSync(directory, { recursive: true }));
  const file = join(directory, "left.sqlite");
  new Database(file)
    .exec(`create table messages (stationId, raw);
      create table sessions (stationId, transactionId, status, startedAtMs, energyWh, cost);
      insert into messages values ('A', 'meterStart'), ('A', 'StatusNotification');
      insert into sessions values ('A', '1', 'charging', 0, 1000, '970000000000000000')`)
    .close();
  const record = { stationId: "A", transactionId: "1", energyWh: 1000, lastAtMs: 60_000, silentMs: 0, isOver: false };
  const find = (count, more) =>
    findDiscrepancies(file, { acknowledged: new Map([["A", count]]), records: [{ ...record, ...more }] });

  assert.deepEqual(await find(1), []);
  assert.deepEqual(await find(2), ["A: 2 messages were acknowledged, and 1 are on disk"]);
  assert.match((await find(1, { lastAtMs: 120_000 }))[0], /cost 990000000000000000, and is .* cost 970000000000000000/);
  assert.match((await find(1, { transactionId: "2" }))[0], /is missing/);
});
