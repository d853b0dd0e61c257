import assert from "node:assert/strict";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { figures, folder, replay } from "../support/replay.ts";

const chg = (amount) => String(parseAmount(amount));

function file(...lines) {
  const path = join(mkdtempSync(join(folder, "file-")), "sessions.csv");
  writeFileSync(path, lines.join("\r\n"));
  return path;
}

const AWKWARD = file(
  "Start,End,Energy (kWh)",
  "2024-03-15 14:30,2024-03-15 16:00,12.5",
  "2024-03-15 14:45,2024-03-15 15:00,87.25",
  "2024-03-16 09:00,2024-03-16 09:00,0",
  "2024-03-16 09:00,2024-03-16 09:00,0.4",
  "2024-03-16 10:00,2024-03-16 10:20,0",
  "2024-03-17 10:00,2024-04-02 10:00:07,61.001",
  "2024-04-03 10:00,,1",
);

test("bills overlapping, empty and 16-day sessions to the last unit", async () => {
  const { gasPerSession, ...rest } = await figures(AWKWARD, "--tariff", "fast");
  assert.ok(gasPerSession > 50_000 && gasPerSession < 400_000);
  assert.deepEqual(rest, {
    sessions: 6,
    settled: 6,
    energyWh: 161_151,
    durationSeconds: 1_389_907,
    paid: chg("69495.35"),
    earnings: chg("69495.35"),
    rewards: chg("3474.7675"),
    stationRewards: chg("2084.8605"),
    driverRewards: chg("1389.907"),
    solvent: true,
    notes: [
      "Line 8: left out as still open, having no end.",
      "Line 7: the session lasts more than 7 days, and is billed in full. Check its dates.",
    ],
  });
});

test("tells an owner what the history would have earned, with the notes beside it", async () => {
  const { code, stdout, stderr } = await replay([AWKWARD, "--per-kwh", "2"]);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^At 2 CHG a kWh, this history would have earned you 331\.9711 CHG\./);
  assert.match(stdout, /Drivers paid you +322\.302 CHG/);
  assert.match(stdout, /6 of 6 sessions, 2024-03-15 to 2024-03-17/);
  assert.match(stderr, /^Line 8: left out.*100%\n$/s);
});

test("leaves a bad row out only when asked to", async () => {
  const times = "2024-03-15 10:00,2024-03-15 11:00";
  const path = file("start,end,kwh", `${times},1`, `${times},-2`, `${times},3`);
  assert.match((await replay([path])).stderr, /Line 3.*pass --skip-bad-rows/);
  const { settled, energyWh, notes } = await figures(path, "--skip-bad-rows");
  assert.deepEqual([settled, energyWh], [2, 4000]);
  assert.match(notes.join(), /^Line 3.*left out/);
});

test("limits rewards by the history's days, not the replay's", async () => {
  // Three days that each earn 7,500 CHG of rewards, and one that would earn 15,000 of a budget of 10,000.
  const rows = ["01", "02", "03", "04", "04"].map((day) => `${day}/02/2024 10:00;60;150`);
  const flags = ["--date-order", "dmy", "--duration-column", "b", "--duration-unit", "min", "--energy-unit", "kWh"];
  const { paid, rewards, notes } = await figures(file("start;b;energy", ...rows), "--per-kwh", "1000", ...flags);
  assert.deepEqual([paid, rewards], [chg("750000"), chg("32500")]);
  assert.match(notes.join(), /below the full rate.*10000 CHG a day/);
});

for (const [name, interrupt, status] of [
  ["Ctrl-C", (child) => process.kill(-child.pid, "SIGINT"), 130],
  ["SIGTERM", (child) => child.kill("SIGTERM"), 143],
  ["A closed pipe", (child) => child.stderr.destroy(), 1],
]) {
  test(`${name} leaves nothing behind`, async () => {
    const rows = Array.from({ length: 8 }, (_, at) => `2024-03-1${at} 10:00,2024-03-1${at} 11:00,150`);
    const { code, stdout, stderr } = await replay([file("start,end,kwh", ...rows), "--per-kwh", "1000"], interrupt);
    assert.deepEqual([code, stdout], [status, ""]);
    assert.doesNotMatch(stderr, /error|chargecoin:/i);
  });
}

for (const [row, flags, message] of [
  ["2024-03-15 10:00,2024-03-15 11:00,1", ["--per-kwh", "0,5"], /--per-kwh: "0,5" is not an amount/],
  ["2024-03-15 10:00,2024-03-15 11:00,1", ["--per-kwh", "1", "--tariff", "fast"], /cannot be used with/],
  ["01/02/2024 10:00,01/02/2024 11:00,1", [], /Line 2.*--date-order/],
  ["2024-03-15 10:00,2024-03-15 11:00,20000", [], /Line 2.*over 16 MW.*--energy-unit/],
  ["2024-03-15 10:00,2026-03-15 11:00,1", [], /Line 2.*over 366 days/],
  ["2024-03-15 10:00,2024-03-15 11:00,2000", ["--per-kwh", "1000000"], /drivers need more than/],
]) {
  test(`refuses with ${message}`, async () => {
    const { code, stdout, stderr } = await replay([file("start,end,kwh", row), ...flags]);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, message);
  });
}
