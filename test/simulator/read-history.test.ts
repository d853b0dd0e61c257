import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { readHistory } from "../../backend/simulator/history/read-history.ts";
import { outsideData } from "../support/outside-data.ts";
import { pluck, read } from "./history/files.ts";

const HEADER = "start;end;kwh";
const TIMES = "2024-03-15 14:30;2024-03-15 16:00";
const SESSION = { line: 2, startMs: Date.UTC(2024, 2, 15, 14, 30), durationSeconds: 5400, energyWh: 12_500 };
const energies = (...cells) => [HEADER, ...cells.map((cell) => `${TIMES};${cell}`)];

const { path: REAL, skip } = outsideData("data/sessions-epfl-dc/sessions.csv");
test("reads the EPFL sessions", { skip }, async () => {
  const history = await readHistory(REAL);
  const sum = (key) => pluck(history, key).reduce((a, b) => a + b);
  assert.deepEqual([history.sessions.length, sum("energyWh"), sum("durationSeconds")], [1878, 60_441_921, 3_596_280]);
  assert.deepEqual(history.columns, {
    start: "arrival_local",
    end: "departure_local",
    energy: "energy_wh",
    unit: "Wh",
  });
  assert.deepEqual(history.notes, []);
});

for (const [header, row = `${TIMES};12.5`, options] of [
  ["Start Date;End Date;Energy (kWh)"],
  ["started_at;ended_at;total_energy_kwh"],
  ["Start_Date___Time;End_Date___Time;Energy__kWh_"],
  ["start;end;Energy (k Wh)"],
  ["start;end;k_wh_delivered"],
  ["Start_plugin;End_plugout;El_kWh"],
  ["Ladebeginn;Ladeende;Geladene Energie [kWh]"],
  ["Début de session;Fin de session;Énergie délivrée (kWh)"],
  ["Starttijd;Eindtijd;Verbruik (kWh)"],
  ["UTCTransactionStart;UTCTransactionStop;TotalEnergy", undefined, { energyUnit: "kWh" }],
  ["a;b;c kWh", undefined, { startColumn: "A", endColumn: "b", energyColumn: "c kwh" }],
  ["arrival;departure;energyWh", `${TIMES};12500`],
  ["from;to;Energy (MWh)", `${TIMES};0.0125`],
  ["start;end;energy", `${TIMES};12,5 kWh`],
  ["connectionTime;disconnectTime;kWhDelivered;doneChargingTime;kWhRequested", `${TIMES};12.5;2024-03-15 15:00;40`],
  ["soc_arrival_pct;Meter start (kWh);meterStop;start;end;kWh", `20;100;112;${TIMES};12.5`],
  ["created;ended;startTime;endTime;kwhTotal", `${TIMES};14;16;12.5`],
  ["StartDate;StartTime;EndDate;EndTime;Total kWh", "15/03/2024;14:30;15/03/2024 00:00;16:00;12.5"],
  ["Datum;Von;Bis;kWh", "15.03.2024;14:30 Uhr;16:00 Uhr;12,5"],
  ["d;a;b;kWh", "45366;0.6041666667;0.6666666667;12.5", { startColumn: "d+a", endColumn: "d+b" }],
]) {
  test(`finds the columns of ${header}`, async () => {
    assert.deepEqual((await read([header, row], options)).sessions, [SESSION]);
  });
}

for (const start of [
  "2024-03-15T14:30:00.000Z",
  "2024-03-15T15:30:00+01:00",
  "2024-03-15 09:00:00 -0530",
  "2024-03-15 15:30 CET",
  "20240315T143000Z",
  "2024/3/15 14:30",
  "3/15/2024 2:30:00\u202fPM",
  "3/15/24 2:30 p.m.",
  "15.03.24, 14.30",
  "15-Mar-24 14:30",
  "15. März 2024 14:30",
  "15 mars 2024 à 14h30",
  "Friday, March 15th, 2024 at 2:30pm",
  "Fri, 15 Mar 2024 14:30:00 GMT",
  "Fri Mar 15 14:30:00 UTC 2024",
  "Fri Mar 15 2024 15:30:00 GMT+0100 (Central European Standard Time)",
  "1710513000",
  "1710513000000",
  "45366,60416666",
]) {
  test(`reads the time ${start}`, async () => {
    const history = await read([HEADER, `${start};2024-03-15 16:00;12.5`], { timeZone: "UTC" });
    assert.deepEqual(history.sessions, [SESSION]);
  });
}

test("one date settles the order for the whole file, and so does the option", async () => {
  const lines = [HEADER, "01/02/2024 12:00 AM;01/02/2024 12:00 PM;1"];
  const first = async (...args) => (await read(...args)).sessions[0];
  const expected = { line: 2, durationSeconds: 43_200, energyWh: 1000 };
  const settled = [...lines, "13/02/2024 10:00;13/02/2024 11:00;1"];
  assert.deepEqual(await first(settled), { ...expected, startMs: Date.UTC(2024, 1, 1) });
  assert.deepEqual(await first(lines, { dateOrder: "mdy" }), { ...expected, startMs: Date.UTC(2024, 0, 2) });
});

test("counts the clock changes only in a named zone", async () => {
  const lines = [HEADER, "2024-03-31 01:30;2024-03-31 03:30;1"];
  assert.deepEqual(pluck(await read(lines), "durationSeconds"), [7200]);
  const zoned = await read([...lines, "2024-10-27 02:50;2024-10-27 02:10;1"], { timeZone: "Europe/Zurich" });
  assert.deepEqual(pluck(zoned, "durationSeconds"), [3600, 1200]);
  assert.match(zoned.notes[0], /^Line 3: a time occurs twice/);
});

test("runs past midnight when start and end share a date column", async () => {
  const history = await read(["Date;Start time;End time;kWh", "2024-03-15;23:30;01:00;1"]);
  assert.deepEqual(pluck(history, "durationSeconds"), [5400]);
  assert.match(history.notes[0], /next day/);
});

test("keeps empty, overlapping and long sessions, and names the rows that it leaves out", async () => {
  const ends = ["2024-03-15 14:30;0", "2024-03-18 14:30;9", ";4", "2024-03-15 15:00;N/A"];
  const history = await read([HEADER, ...ends.map((end) => `2024-03-15 14:30;${end}`), ";;13"]);
  assert.deepEqual(pluck(history, "durationSeconds"), [0, 259_200]);
  assert.match(history.notes.join(" "), /Line 4: .*still open.*Line 5: .*energy is blank.*Line 6: .*summary/);
});

for (const [lines, expected, options] of [
  [energies("1.005", "0.0009", "1,234.5", "1.5E+1", "-0"), [1005, 0, 1_234_500, 15_000, 0]],
  [energies("1.005", "2,5", "1 234,5"), [1_005_000, 2500, 1_234_500]],
  [energies("1,005"), [1005], { decimalMark: "," }],
  [energies("1.005").map((line) => line.replaceAll(";", ",")), [1005]],
  [["start;end;energy", ";;[kWh]", `${TIMES};3`], [3000]],
  [energies("500 Wh", "2 kWh"), [500, 2000]],
]) {
  test(`reads the energies ${expected}`, async () => {
    assert.deepEqual(pluck(await read(lines, options), "energyWh"), expected);
  });
}

test("floors any kWh figure to its exact Wh", async () => {
  const samples = await fc.sample(fc.tuple(fc.nat(999_999), fc.nat(999)), { seed: 1, numRuns: 500 });
  const written = samples.map(([wh, rest]) => `${Math.floor(wh / 1000)},${String(wh % 1000).padStart(3, "0")}${rest}`);
  assert.deepEqual(
    pluck(await read(energies(...written)), "energyWh"),
    samples.map(([wh]) => wh),
  );
});

for (const [lines, message, options] of [
  [
    [HEADER, "01/02/2024 10:00;01/02/2024 11:00;1"],
    /Line 2.*"01\/02\/2024 10:00".*--date-order dmy or --date-order mdy/,
  ],
  [[HEADER, "24-01-15 10:00;24-01-16 11:00;1"], /--date-order dmy or --date-order ymd/],
  [[HEADER, "13/02/2024 10:00;02/14/2024 11:00;1"], /"end".*not in the order/],
  [[HEADER, "2024-02-30 10:00;2024-03-01 11:00;1"], /"start".*is not a day/],
  [[HEADER, "2024-03-15 25:00;2024-03-16 11:00;1"], /"start".*not a date or time/],
  [[HEADER, "2024-03-15 10:00;2024-03-15 09:00;1"], /Line 2, column "end".*before the start/],
  [[HEADER, "2024-03-15;2024-03-16;1"], /no time of day/],
  [[HEADER, "10:00;11:00;1"], /has no date/],
  [[HEADER, "2024-03-15 10:00Z;2024-03-15 11:00;1"], /has no zone.*--time-zone/],
  [[HEADER, "2024-03-31 02:30;2024-03-31 04:00;1"], /clocks skip/, { timeZone: "Europe/Zurich" }],
  [[HEADER, ";2024-03-15 11:00;1"], /Line 2, column "start".*blank/],
  [["Start Date;Start Time;end;kwh"], /no finished session/],
  [energies("7", "1.234"), /Line 3.*"1.234".*--decimal-mark/],
  [energies("1.5", "2,5"), /Line 3.*"2,5".*--decimal-mark/],
  [energies("-1"), /Line 2, column "kwh".*negative/],
  [energies("1e30"), /over 100 MWh/],
  [energies("\x1b[2J"), /"\ufffd\[2J" is not an amount/],
  [energies("1"), /--time-zone "Mars"/, { timeZone: "Mars" }],
  [energies("1"), /--energy-unit takes/, { energyUnit: "J" }],
  [energies("1"), /No column is named "x".*--end-column/, { endColumn: "x" }],
  [["start;end;energy", `${TIMES};1`], /--energy-unit/],
  [["start;end;Meter start (kWh)", `${TIMES};1`], /No energy column.*--energy-column/],
  [["start;end;kWh;Energy (Wh)", `${TIMES};1;2`], /Several columns.*--energy-column/],
]) {
  test(`refuses with ${message.source}`, () => assert.rejects(read(lines, options), { name: "TableError", message }));
}

const START = "2024-03-15 14:30";
for (const [name, cell, seconds, options] of [
  ["Total Duration (hh:mm:ss)", "26:30:05", 95_405],
  ["Duration (hh:mm)", "1:30", 5400],
  ["Duration (mm:ss)", "90:30", 5430],
  ["Duration", "1:30", 90, { durationUnit: "min" }],
  ["stay_min", "90", 5400],
  ["Duration (min)", "9.05E+01", 5430],
  ["durationSeconds", "5400", 5400],
  ["Ladedauer [h]", "1,5", 5400],
  ["Duration (h)", "0.333333", 1200],
  ["Durée", "1h30", 5400],
  ["Charging time", "1 hr 30 min 5 s", 5405],
  ["duration", "P1DT1H30M", 91_800],
  ["duration", "2 days, 1:00:00", 176_400],
  ["duration", "1.02:00:00", 93_600],
  ["How long", "2", 7200, { durationColumn: "how long", durationUnit: "h" }],
]) {
  test(`reads ${cell} under "${name}" as a duration`, async () => {
    const history = await read([`start;${name};kwh`, `${START};${cell};12.5`], options);
    assert.deepEqual(history.sessions, [{ ...SESSION, durationSeconds: seconds }]);
  });
}

test("prefers an end to a duration, and the time plugged in to the time charging", async () => {
  const lines = ["start;end;kwh;Charging Time (min);Total Duration (min)", `${TIMES};12.5;10;20`];
  assert.deepEqual(pluck(await read(lines), "durationSeconds"), [5400]);
  assert.deepEqual(pluck(await read([lines[0].replace("end", "note"), lines[1]]), "durationSeconds"), [1200]);
});

for (const [names, cells, options] of [
  ["Meter start (kWh);Meter stop (kWh)", "250100.0009;250112.501"],
  ["Zählerstand Beginn (Wh);Zählerstand Ende (kWh)", "1000;13,5"],
  ["Start kWh;End kWh", "0;12.5"],
  ["meterStart;meterStop", "100;12600", { energyUnit: "Wh" }],
  ["kwh;a;b", "1;2;14.5", { meterStartColumn: "a", meterStopColumn: "b", energyUnit: "kWh" }],
]) {
  test(`takes the energy from the meter readings "${names}"`, async () => {
    assert.deepEqual((await read([`start;end;${names}`, `${TIMES};${cells}`], options)).sessions, [SESSION]);
  });
}

for (const [lines, message, options] of [
  [["start;duration;kwh", `${START};90;1`], /Line 2.*no known unit.*--duration-unit/],
  [["start;duration;kwh", `${START};1:30;1`], /hours and minutes, or minutes and seconds/],
  [["start;duration (s);kwh", `${START};-5;1`], /is not a duration/],
  [["start;Duration (hh:mm);kwh", `${START};0.0625;1`], /is not a duration/],
  [["start;duration;kwh", `${START};P1M;1`], /is not a duration/],
  [["start;duration (s);kwh", `${START};1.234;1`], /decimals or thousands/],
  [["start;end;Start kWh;End kWh", `${TIMES};5;4`], /Line 2.*"4" is below the meter's reading at the start, "5"/],
  [energies(1), /--end-column or --duration-column, not both/, { endColumn: "end", durationColumn: "kwh" }],
  [energies(1), /No meter stop column.*--meter-stop-column/, { meterStartColumn: "kwh" }],
]) {
  test(`refuses with ${message}: ${lines[1]}`, () => assert.rejects(read(lines, options), message));
}
