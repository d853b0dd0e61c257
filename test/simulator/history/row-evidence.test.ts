import assert from "node:assert/strict";
import { test } from "node:test";
import { pluck, read } from "./files.ts";

const TIMES = "2024-03-15 14:30;2024-03-15 16:00";
const SPRING = "2024-03-31 00:30;2024-03-31 04:30";
const ZONES = "start;end;kwh;Start time zone;End time zone";

for (const [header, row, seconds, notes, options] of [
  [ZONES, `${SPRING};9;CET;CEST`, 10_800, /^$/],
  [ZONES, `${SPRING};9;+01:00;UTC+2`, 10_800, /^$/],
  [ZONES, `${SPRING};9;GMT;BST`, 10_800, /^Line 2: .*"BST" is ambiguous.*British/],
  [ZONES, `${SPRING};9;GMT;IST`, 10_800, /"IST" is ambiguous, so --time-zone/, { timeZone: "Europe/Dublin" }],
  [ZONES, `${SPRING};9;XYZ;XYZ`, 14_400, /^Line 2: .*"XYZ" is unknown and was ignored/],
  ["start;end;kwh;End time zone", `${TIMES};9;CET`, 5400, /only zone column/],
  ["start;end;kwh;Zeitzone", `${SPRING};9;Europe/Berlin`, 10_800, /^$/, { timeZone: "UTC" }],
  ["start （Europe/Berlin）;end （Europe/Berlin）;kwh", `${SPRING};9`, 10_800, /^$/],
  ["start (UTC);end (UTC);kwh;timezone", `${SPRING};9;Europe/Berlin`, 14_400, /^$/],
  ["start;end;kwh;tz", "2024-03-15 10:00+05:00;2024-03-15 11:00+05:00;9;CET", 3600, /^Line 2: .*differs from the zone/],
  ["start;end;kwh;Duration", `${SPRING};9;3:00:00`, 10_800, /^Line 2: the clocks seem to have changed/],
  ["start;end;kwh;Duration", "2024-10-27 02:50;2024-10-27 02:10;9;0:20:00", 1200, /clocks seem/],
  ["start;end;kwh;Duration;tz", "2024-10-27 01:30;2024-10-27 02:30;9;2h;Europe/Berlin", 7200, /occurs twice/],
  ["start;end;kwh;Duration", `${TIMES};9;0:30:00`, 5400, /^Line 2: "Duration" disagrees/],
  ["start;end;kwh;Duration", `${TIMES};9;91`, 5400, /^$/],
  ["start;end;kwh;Charging time", `${TIMES};9;0:30:00`, 5400, /^$/],
  ["start;end;kwh;Charging time", `${TIMES};9;2:30:00`, 5400, /disagrees/],
  ["start;end;kwh;meterStart;meterStop", `${TIMES};9;1000;10000`, 5400, /^$/],
  ["start;end;kwh;meterStart;meterStop", `${TIMES};9;1000;15000`, 5400, /^Line 2: "kwh" is not the rise/],
  ["start;end;kwh", `${TIMES};900`, 5400, /^Line 2: the average power is over 500 kW/],
]) {
  test(`reads ${row} below ${header}`, async () => {
    const history = await read([header, row], options);
    assert.deepEqual(pluck(history, "durationSeconds"), [seconds]);
    assert.match(history.notes.join(" "), notes);
  });
}

for (const [header, cells, energyWh, note] of [
  ["meterStart;meterStop", "100;112.5", 12_500, /read as kWh/],
  ["energy", "12500", 12_500, /read as Wh/],
  ["kwh;Preis", "1,234;0,45 €", 1234, /"," was read .* "Preis"/],
  ["Wh;Preis;OCPP", "1.234;0,45;1.6", 1234, /"," was read/],
]) {
  test(`works out ${cells} below ${header}`, async () => {
    const history = await read([`start;end;${header}`, `${TIMES};${cells}`]);
    assert.deepEqual(pluck(history, "energyWh"), [energyWh]);
    assert.match(history.notes.join(" "), note);
  });
}

for (const [lines, message] of [
  [[ZONES, `${SPRING};9;GMT;IST`], /Line 2.*unclear zone "IST".*--time-zone/],
  [["start;end;kwh", "2024-03-15 14:30 XYZ;2024-03-15 16:00 XYZ;1"], /unknown zone, "XYZ"/],
  [["start;end;kwh", "2024-03-02 10:00;2024-02-03 11:00;1"], /before the start.*Day and month may be swapped/],
  [["start;end;kwh;a;b", `${TIMES};1,234;0,5;0.5`], /decimals or thousands/],
  [["start;end;meterStart;meterStop", `${TIMES};0;400`], /no known unit/],
]) {
  test(`refuses with ${message}`, () => assert.rejects(read(lines), message));
}
