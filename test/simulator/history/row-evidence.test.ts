import assert from "node:assert/strict";
import { test } from "node:test";
import { pluck, read } from "./files.ts";

const TIMES = "2024-03-15 14:30;2024-03-15 16:00";
const SPRING = "2024-03-31 00:30;2024-03-31 04:30";
const NIGHT = "2024-03-30 22:00;2024-03-31 07:00";
const ZONES = "start;end;kwh;Start time zone;End time zone";

for (const [header, row, seconds, notes, options] of [
  [ZONES, `${SPRING};9;CET;CEST`, 10_800, /^$/],
  [ZONES, `${SPRING};9;+01:00;UTC+2`, 10_800, /^$/],
  [ZONES, `${SPRING};9;GMT;BST`, 10_800, /^Line 2: .*"BST" is ambiguous.*British/],
  [ZONES, `${SPRING};9;GMT;IST`, 10_800, /"IST" is ambiguous, so --time-zone/, { timeZone: "Europe/Dublin" }],
  [ZONES, `${SPRING};9;XYZ;XYZ`, 14_400, /^Line 2: .*"XYZ" is unknown and was ignored/],
  [ZONES, `${TIMES};9;PDT;`, 5400, /^Line 2: "End time zone" is blank, so "Start time zone" was used/],
  [ZONES, `${TIMES};9;;PDT`, 5400, /^Line 2: "Start time zone" is blank/],
  ["start;end;duration (min);station timezone;kWh", `${NIGHT};540;Europe/Oslo;9`, 28_800, /may be in UTC.*"\(UTC\)"/],
  ["start (UTC);end (UTC);duration (min);station timezone;kWh", `${NIGHT};540;Europe/Oslo;9`, 32_400, /^$/],
  ...["Departure time", "Abfahrtszeit", "Départ"].map((name) => [
    `Start;End;${name};kWh`,
    `${TIMES};2024-03-16 07:00;9`,
    5400,
    new RegExp(`from "End", not from "${name}".*--end-column`),
  ]),
  ["Start;End;Departure;kWh", `${TIMES};2024-03-15 17:00;9`, 9000, /^$/, { endColumn: "Departure" }],
  ["Start;End;Departure;kWh", `${TIMES};15.03.24 16:00;9`, 5400, /^$/],
  ["Arrival;End;Departure;kWh", `${TIMES};2024-03-15 17:00;9`, 9000, /from "Departure", not from "End"/],
  ["Start (UTC);End (UTC);End;kWh", `${TIMES};2024-03-15 17:00;9`, 5400, /^$/],
  ["Start;Duration;Charging time;kWh", "2024-03-15 14:30;1:30:00;1:00:00;9", 5400, /--duration-column/],
  ["Car connected;Car disconnected;kWh", `${TIMES};9`, 5400, /^$/],
  ["start;end;kwh", "15.3.2024 klo 10.00;15.3.2024 kl. 12.00;9", 7200, /^$/],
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
  ["energy", "12500", 12_500, /^"energy" has no unit and was read as Wh/],
  ["Energy charged", "12.5", 12_500, /read as kWh/],
  ...["Amount Charged", "Energy Charge", "Total charged"].flatMap((price) => [
    [`${price};Currency;Electricity (kWh)`, "4.50;EUR;12.5", 12_500, /from "Electricity.*--energy-column/],
    [`${price};Meter start (kWh);Meter stop (kWh)`, "4.50;100;112.5", 12_500, /from "Meter start.*--energy-column/],
  ]),
  ["Total charged;Volume", "4.50;12.5", 12_500, /"Volume" has no unit/],
  ["Gesamtverbrauch (kWh);Geladen", "812,5;12,5", 812_500, /"Gesamtverbrauch.*"Geladen".*--energy-column/],
  ["Energy (kWh);Geladen", "12.5;12504", 12_500, /^$/],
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
  [["start;end;Total charged;Currency", `${TIMES};4.50;EUR`], /may be money.*--energy-column/],
  [["start;end;Energy Charge", `${TIMES};4.50`], /"Energy Charge".*may be money/],
  [["start;end;meterStart;meterStop", `${TIMES};0;400`], /no known unit/],
]) {
  test(`refuses with ${message}`, () => assert.rejects(read(lines), message));
}

test("takes a bare Offset for the zone only if it has a sign", async () => {
  const startWith = async (offset) => pluck(await read(["start;end;kwh;Offset", `${TIMES};9;${offset}`]), "startMs");
  assert.deepEqual(await startWith("5"), [Date.UTC(2024, 2, 15, 14, 30)]);
  assert.deepEqual(await startWith("+05:00"), [Date.UTC(2024, 2, 15, 9, 30)]);
});

for (const language of ["en-GB", "de", "fr", "nl", "es", "it", "pt", "sv", "da", "nb", "fi", "pl"]) {
  test(`knows the months in ${language}`, async () => {
    const starts = Array.from({ length: 12 }, (_, month) => Date.UTC(2024, month, 15, 10));
    for (const month of ["long", "short"] as const) {
      const format = new Intl.DateTimeFormat(language, { day: "numeric", month, year: "numeric", timeZone: "UTC" });
      const rows = starts.map((ms) => `${format.format(ms)} 10:00;1:00:00;9`);
      assert.deepEqual(pluck(await read(["start;duration;kwh", ...rows]), "startMs"), starts);
    }
  });
}

test("does not apply --energy-unit to registers that name another unit", async () => {
  const lines = ["start;end;Energy amount;Meter start (Wh);Meter stop (Wh)", `${TIMES};12.5;100;12600`];
  assert.deepEqual(pluck(await read(lines, { energyUnit: "kWh" }), "energyWh"), [12_500]);
});
