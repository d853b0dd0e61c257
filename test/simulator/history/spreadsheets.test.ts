import assert from "node:assert/strict";
import { test } from "node:test";
import { read } from "./files.ts";

const START = "2024-03-15 14:30";
const END = "2024-03-15 16:00";

for (const [name, lines, seconds, notes, options] of [
  [
    "a subtotal",
    ["Station;Start;End;kWh", `A;${START};${END};9`, "A Total;;;9", `B;${START};${END};9`],
    5400,
    /^Line 3: .*totals/,
  ],
  [
    "a total and an average",
    ["Start;End;kWh", `${START};${END};9`, "Total;;9", "Average;;9"],
    5400,
    /^Lines 3, 4: .*totals/,
  ],
  [
    "one timestamp in two columns",
    [
      "Start Date;Start Time;End;kWh",
      `${START};${START};${END};9`,
      "2024-03-16;2024-03-16T00:00:00;2024-03-16 01:30;9",
    ],
    5400,
    /^Line 3: .*midnight\.$/,
  ],
  [
    "an end past midnight",
    [
      "Date;Start Time;End Time;kWh",
      "2024-03-15;08:00;11:00;9",
      "2024-03-16;08:00;11:00;9",
      "2024-03-17;22:00;25:00:00;9",
    ],
    10_800,
    /^Line 4: .*past 24:00/,
  ],
  [
    "station named Total",
    ["Station;Start;End;kWh", `101;${START};${END};9`, `Relais Total;${START};${END};9`],
    5400,
    /^$/,
  ],
  [
    "station named Total, with a gap",
    [
      "Station;Date;Start;End;kWh;Note",
      "A;15 March 2024;14:30;16:00;9;x",
      "Station Total;16 March 2024;14:30;16:00;9;",
    ],
    5400,
    /^$/,
  ],
  [
    "a duration whose unit is not its heading's",
    ["Start;End;Duration (min);kWh", `${START};2024-03-15 15:50;1.3333 h;9`],
    4800,
    /^$/,
  ],
  ["a duration with its own unit", ["Start;Duration;kWh", `${START};1.583333 h;9`], 5700, /^$/],
  [
    "1:30 under minutes",
    ["Start;Duration (mins);kWh", `${START};1:30;1`],
    90,
    /^Line 2: .*minutes and seconds.*--duration-unit h/,
  ],
  ["1:30 under mm:ss", ["Start;Duration (mm:ss);kWh", `${START};1:30;1`], 90, /^$/],
  ["1:30 with the flag", ["Start;Duration (mins);kWh", `${START};1:30;9`], 5400, /^$/, { durationUnit: "h" }],
]) {
  test(`reads a spreadsheet's ${name.replace(/^an? /, "")}`, async () => {
    const history = await read(lines, options);
    assert.deepEqual(new Set(history.sessions.map(({ durationSeconds }) => durationSeconds)), new Set([seconds]));
    assert.match(history.notes.join(" "), notes);
  });
}
