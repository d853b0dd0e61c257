import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { fromWallMs, nextTimeOfDayMs } from "../../backend/domain/time/wall-time.ts";
import { currentOrNext, nextDueMs, occurrences, soonestSchedule } from "../../backend/vehicles/schedules/recurrence.ts";
import { checkedRule } from "../../backend/vehicles/schedules/rule.ts";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const WEEKDAYS = ["SU", "MO", "TU", "WE", "TH", "FR", "SA"];
/** Days on which the clocks change: by an hour, by half an hour, and at midnight. */
const CHANGES = [
  ["Europe/Berlin", "2027-03-28"],
  ["Europe/Berlin", "2027-10-31"],
  ["America/New_York", "2027-03-14"],
  ["America/New_York", "2027-11-07"],
  ["Australia/Lord_Howe", "2027-04-04"],
  ["Australia/Lord_Howe", "2027-10-03"],
  ["America/Santiago", "2024-04-07"],
  ["America/Santiago", "2024-09-08"],
  ["Asia/Kathmandu", "2027-03-28"],
];

const iso = (ms) => new Date(ms).toISOString().slice(0, 16);
const at = (text) => Date.parse(`${text}Z`);
const daily = (start, end = start, rule = "FREQ=DAILY") => ({ timeZone: "Europe/Berlin", start, end, rule });
const spans = (timing, from, count) =>
  [...occurrences(timing, at(from)).take(count)].map(({ startMs, endMs }) => `${iso(startMs)} ${iso(endMs)}`);

const clocks = new Map(
  CHANGES.map(([timeZone]) => [
    timeZone,
    new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" }),
  ]),
);

/** Watches the zone's clock, quarter by quarter, until it shows the time or jumps past it. */
function watchFor(wallMs, timeZone) {
  const shown = (ms) => at(clocks.get(timeZone).format(ms).replace(" ", "T"));
  let ms = wallMs - 12 * HOUR;
  while (shown(ms) !== wallMs && shown(ms + 15 * MINUTE) <= wallMs) ms += 15 * MINUTE;
  return ms + wallMs - shown(ms);
}

const quarters = (max) => fc.integer({ min: 0, max }).map((count) => count * 15 * MINUTE);
const timeOfDay = fc.oneof(quarters(14), quarters(95));

test("the next occurrence is the one that a walk through the calendar finds, around any change of the clocks", async () => {
  const cases = fc.record({
    change: fc.constantFrom(...CHANGES),
    timeMs: timeOfDay,
    lengthMs: quarters(80),
    daysBefore: fc.oneof(fc.nat(20), fc.nat(8000)),
    interval: fc.integer({ min: 1, max: 3 }),
    weekdays: fc.option(fc.subarray(WEEKDAYS, { minLength: 1 }), { freq: 2 }),
    sinceMs: fc.integer({ min: -2 * DAY, max: DAY }),
  });
  const property = fc.property(cases, ({ change: [timeZone, day], timeMs, lengthMs, interval, weekdays, ...more }) => {
    const firstMs = Date.parse(day) - more.daysBefore * DAY + timeMs;
    const nowMs = Date.parse(day) + more.sinceMs;
    const week = (wallMs) => Math.floor((wallMs / DAY + 3) / 7);
    const isDay = (wallMs) =>
      weekdays
        ? weekdays.includes(WEEKDAYS[new Date(wallMs).getUTCDay()]) && (week(wallMs) - week(firstMs)) % interval === 0
        : ((wallMs - firstMs) / DAY) % interval === 0;
    let wallMs = firstMs;
    while (wallMs < nowMs - DAY || !isDay(wallMs) || watchFor(wallMs, timeZone) <= nowMs) wallMs += DAY;
    const endMs = watchFor(wallMs, timeZone);

    const rule = `${weekdays ? `FREQ=WEEKLY;BYDAY=${weekdays}` : "FREQ=DAILY"};INTERVAL=${interval}`;
    const timing = { timeZone, start: iso(firstMs - lengthMs), end: iso(firstMs), rule: checkedRule(rule) };
    const startMs = Math.min(watchFor(wallMs - lengthMs, timeZone), endMs);
    assert.deepEqual(currentOrNext(timing, nowMs), { startMs, endMs });
  });
  await fc.assert(property, { seed: 8, numRuns: 300 });
});

test("a daily schedule and a ready-by time fall due once a day, whatever the clocks do", async () => {
  const property = fc.property(fc.constantFrom(...CHANGES), timeOfDay, ([timeZone, day], timeMs) => {
    const walls = [-2, -1, 0, 1, 2].map((days) => Date.parse(day) + days * DAY + timeMs);
    const schedule = { ...daily(iso(walls[0])), timeZone, enabled: true, firedAtMs: null };
    let nowMs = watchFor(walls[0], timeZone) - 1;
    for (const wallMs of walls) {
      assert.equal(nextTimeOfDayMs(iso(wallMs).slice(11), timeZone, nowMs), watchFor(wallMs, timeZone));
      nowMs = schedule.firedAtMs = nextDueMs(schedule, nowMs);
      assert.equal(nowMs, watchFor(wallMs, timeZone));
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 100 });
});

test("a skipped time runs an hour later, a repeated one runs the first time, and a stay keeps both its times", () => {
  assert.equal(iso(fromWallMs(at("2027-03-28T02:30"), "Europe/Berlin")), "2027-03-28T01:30");
  assert.equal(iso(fromWallMs(at("2027-10-31T02:30"), "Europe/Berlin")), "2027-10-31T00:30");
  assert.deepEqual(spans(daily("2027-01-01T18:00", "2027-01-02T07:00"), "2027-03-27T05:00", 3), [
    "2027-03-26T17:00 2027-03-27T06:00",
    "2027-03-27T17:00 2027-03-28T05:00",
    "2027-03-28T16:00 2027-03-29T05:00",
  ]);
  const secondPass = daily("2027-10-31T02:30:00+01:00", undefined, null);
  assert.deepEqual(spans(secondPass, "2027-10-01T00:00", 2), ["2027-10-31T01:30 2027-10-31T01:30"]);
});

for (const [rule, days] of [
  ["rrule:freq=daily;count=2", "01-31 02-01"],
  ["FREQ=DAILY;UNTIL=20270201", "01-31 02-01"],
  ["FREQ=DAILY;UNTIL=20270201T060000Z", "01-31 02-01"],
  ["FREQ=DAILY;UNTIL=20270201T060000", "01-31"],
  ["FREQ=WEEKLY;BYDAY=MO,FR", "02-01 02-05 02-08"],
  ["FREQ=MONTHLY", "01-31 03-31 05-31"],
  ["FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1", "02-26 03-31 04-30"],
  ["FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=29", "02-29 02-29 02-29"],
  ["FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30", ""],
]) {
  test(`${rule} departs on ${days || "no day"}`, () => {
    const found = spans(daily("2027-01-30T18:00", "2027-01-31T07:00", checkedRule(rule)), "2027-01-01T00:00", 3);
    assert.equal(found.map((span) => span.slice(22, 27)).join(" "), days);
  });
}

test("a rule that is malformed, or slow to expand, is refused with its cause", () => {
  for (const [rule, cause] of [
    ["FREQ=SECONDLY", /at most once a day/],
    ["FREQ=DAILY;BYHOUR=1,2", /may have the parts/],
    ["FREQ=DAILY;COUNT=1000000", /from 1 to 999/],
    ["FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30;COUNT=5", /within ten years/],
    ["FREQ=WEEKLY;BYDAY=MO;BYSETPOS=3", /only with FREQ=MONTHLY/],
    ["FREQ=DAILY;UNTIL=20270230", /no date/],
    ["FREQ=DAILY;COUNT=2;UNTIL=20270101", /not both/],
    ["FREQ=DAILY;FREQ=WEEKLY", /twice/],
    ["FREQ=WEEKLY;BYDAY=1MO", /not valid/],
    ["BYDAY=MO", /needs a FREQ/],
  ]) {
    assert.throws(() => currentOrNext(daily("2027-01-01T07:00", undefined, checkedRule(rule)), 0), cause, rule);
  }
});

test("a rule that was accepted can still be expanded many years later", async () => {
  const parts = fc.subarray(["INTERVAL=7", "BYDAY=MO,TU,WE,TH,FR", "BYMONTH=2", "BYMONTHDAY=-1,13", "WKST=SU"]);
  const cases = [fc.constantFrom("DAILY", "WEEKLY", "MONTHLY", "YEARLY"), parts, fc.boolean()];
  const property = fc.property(...cases, (frequency, chosen, isLast) => {
    fc.pre(/MONTHLY|YEARLY/.test(frequency) || !(isLast || chosen.includes("BYMONTHDAY=-1,13")));
    const last = isLast && chosen.some((part) => part.startsWith("BY")) ? ["BYSETPOS=-1"] : [];
    const timing = daily(
      "2000-01-13T07:00",
      undefined,
      checkedRule([`FREQ=${frequency}`, ...chosen, ...last].join(";")),
    );
    const nowMs = at("2099-06-01T00:00");
    assert.ok((currentOrNext(timing, nowMs)?.endMs ?? Infinity) > nowMs);
  });
  await fc.assert(property, { seed: 8, numRuns: 60 });
});

test("a stay under way is due until it has fired, and comes before one that is still to begin", () => {
  const stay = (start, end, more?) => ({ ...daily(start, end), enabled: true, firedAtMs: null, ...more });
  const [night, early] = [stay("2027-01-01T18:00", "2027-01-02T07:00"), stay("2027-01-01T22:00", "2027-01-02T05:00")];
  const nowMs = at("2027-01-01T19:00");
  assert.equal(iso(nextDueMs(night, nowMs)), "2027-01-01T17:00");
  assert.equal(iso(nextDueMs({ ...night, firedAtMs: at("2027-01-01T17:00") }, nowMs)), "2027-01-02T17:00");
  assert.equal(soonestSchedule([early, night], nowMs).schedule, night);
  assert.equal(soonestSchedule([night, early], nowMs + 4 * HOUR).schedule, early);
  assert.equal(soonestSchedule([early, { ...night, enabled: false }], nowMs).schedule, early);
});
