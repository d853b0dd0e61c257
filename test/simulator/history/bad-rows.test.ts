import assert from "node:assert/strict";
import { test } from "node:test";
import { pluck, read } from "./files.ts";

const HEADER = "start;end;kwh";
const TIMES = "15/03/2024 14:30;15/03/2024 16:00";
const GOOD = Array.from({ length: 20 }, () => `${TIMES};1.5`);
const SKIP = { skipBadRows: true, timeZone: "Europe/Zurich" };

const BAD = {
  "no start": ";15/03/2024 16:00;1",
  "an unreadable time": "15/03/2024 soon;15/03/2024 16:00;1",
  "no date": "14:30;16:00;1",
  "a placeholder date": "01/01/1970 00:00;15/03/2024 16:00;1",
  "a date in another order": "03/15/2024 14:30;03/15/2024 16:00;1",
  "a skipped hour": "31/03/2024 02:30;31/03/2024 04:00;1",
  "an end before the start": "15/03/2024 14:30;15/03/2024 12:00;1",
  "over a year": "15/03/2024 14:30;15/03/2026 16:00;1",
  "a negative energy": `${TIMES};-1`,
  "an unreadable energy": `${TIMES};#REF!`,
  "another decimal mark": `${TIMES};1,5`,
  "over 16 MW": `${TIMES};90000`,
  "too many cells": `${TIMES};1;5`,
  "over 100 MWh": `${TIMES};1e9`,
};

for (const [name, row] of Object.entries(BAD)) {
  test(`refuses a row with ${name}, or leaves it out`, async () => {
    const lines = [HEADER, row, ...GOOD];
    await assert.rejects(read(lines, { ...SKIP, skipBadRows: false }), /Line 2\b.*pass --skip-bad-rows/);
    const history = await read(lines, SKIP);
    assert.equal(history.sessions.length, 20);
    assert.match(history.notes.join(" "), /^Line 2\b.*The row was left out\.$/);
  });
}

test("names every line that it leaves out", async () => {
  const bad = Object.values(BAD);
  const { notes } = await read([HEADER, ...bad, ...GOOD], SKIP);
  assert.deepEqual(
    notes.map((note) => Number(/^Line (\d+)/.exec(note)[1])),
    bad.map((_, at) => at + 2),
  );
});

test("leaves out an unreadable duration and a meter that fell", async () => {
  const rows = ["1:00:00;5;6", "long;6;7", "1:00:00;7;0", "1:00:00;0;2"].map((cells) => `2024-03-15 14:30;${cells}`);
  assert.deepEqual(pluck(await read(["start;duration;Start kWh;End kWh", ...rows], SKIP), "line"), [2, 5]);
});

for (const [name, rows, message, options] of [
  ["a fault of most rows", [`${TIMES};-1`, `${TIMES};-2`, `${TIMES};3`], /most rows have this fault/],
  ["a wrong unit", [`${TIMES};9000`, `${TIMES};12000`, `${TIMES};40000`], /--energy-unit.*most rows/],
  ["two date orders", [GOOD[0], GOOD[0], BAD["a date in another order"]], /Line 4.*not in the order/],
  ["two decimal marks", [GOOD[0], GOOD[0], `${TIMES};1,5`], /Line 4.*--decimal-mark/],
  [
    "a wrong --date-order",
    [GOOD[0], ...GOOD.map((row) => row.replaceAll("15/", "02/"))],
    /Line 2.*--date-order/,
    { dateOrder: "mdy" },
  ],
  ["a wrong --decimal-mark", [GOOD[0], `${TIMES};2`, `${TIMES};3`], /Line 2.*--decimal-mark/, { decimalMark: "," }],
]) {
  test(`does not hide ${name}`, () => assert.rejects(read([HEADER, ...rows], { ...SKIP, ...options }), message));
}
