import assert from "node:assert/strict";
import { test } from "node:test";
import { readHistory } from "../../../backend/simulator/history/read-history.ts";
import { rowsXml, workbook } from "../../../scripts/bench-files/workbook.ts";
import { pluck, read, save } from "./files.ts";

const TIMES = ["2024-03-15 10:00", "2024-03-15 12:00"];
const REFUSED = /decimals or thousands.*--decimal-mark/;

async function check(reading, expected) {
  if (expected === REFUSED) await assert.rejects(reading, REFUSED);
  else assert.deepEqual(pluck(await reading, "energyWh"), [expected]);
}

for (const [header, cells, expected] of [
  ["Energy (Wh)", "12.500;0.39", REFUSED],
  ["Energy (Wh)", "12,500;0,39", REFUSED],
  ["Energy (kWh)", "12,500;0.39", REFUSED],
  ["Energy (kWh)", "12.500;0,39", REFUSED],
  ["Energy (Wh)", "12,500;0.39", 12_500],
  ["Energy (kWh)", "12.500;0.39", 12_500],
  ["Meter start (kWh);Meter stop (kWh)", "12,500;12,530;0.39", 30_000],
  ["Meter start (kWh);Meter stop (kWh)", "12,500;25,000;0.39", REFUSED],
]) {
  test(`CSV with ${cells} below ${header};Price`, () =>
    check(read([`Start;End;${header};Price`, `${TIMES.join(";")};${cells}`]), expected));
}

test("does not borrow a mark that gives thousands of hours", () =>
  check(read(["Start;Duration (h);kWh;Price", `${TIMES[0]};1,500;9;0.39`]), REFUSED));

for (const [heading, energy, price, expected] of [
  ["Energie (Wh)", "12.500", "4,50 €", 12_500],
  ["Energy (Wh)", "12.500", 4.5, REFUSED],
  ["Energy (kWh)", "12,500", 4.5, REFUSED],
  ["Energy (kWh)", "12,5", 4.5, 12_500],
  ["Energy (kWh)", "12.500", 4.5, 12_500],
  ["Energy (kWh)", 12.345, "4,50 €", 12_345],
  ["Energy (Wh)", 812.345, "4,50 €", 812],
]) {
  test(`a workbook with ${JSON.stringify([energy, price])} below ${heading}`, () => {
    const Sessions = rowsXml([
      ["Start", "End", heading, "Price"],
      [...TIMES, energy, price],
    ]);
    return check(readHistory(save(workbook({ sheets: { Sessions } }))), expected);
  });
}
