import assert from "node:assert/strict";
import { test } from "node:test";
import { zoneOffset } from "../../../backend/domain/time/time-zone.ts";

const WINTER_MS = Date.parse("2026-01-05T12:00:00Z");
const hoursAhead = (zone) => zoneOffset(zone, WINTER_MS).offsetMs / 3_600_000;

test("a zone is remembered, but not through a flood of other spellings", (t) => {
  const { mock } = t.mock.method(Intl, "DateTimeFormat");
  assert.deepEqual([hoursAhead("Europe/Berlin"), hoursAhead("Europe/Berlin"), mock.callCount()], [1, 1, 1]);
  for (let bits = 0; bits < 512; bits++) {
    const letters = [..."amsterdam"].map((letter, place) => ((bits >> place) & 1 ? letter.toUpperCase() : letter));
    assert.equal(hoursAhead(`Europe/${letters.join("")}`), 1);
  }
  mock.resetCalls();
  assert.deepEqual([hoursAhead("Europe/Berlin"), mock.callCount()], [1, 1]);
});

test("an unknown zone is UTC, and does not stand in for the one that it resembles", () => {
  // The Kelvin sign is "k" in lower case.
  assert.deepEqual([hoursAhead("Asia/To\u212Ayo"), hoursAhead("asia/tokyo")], [0, 9]);
});
