import assert from "node:assert/strict";
import { test } from "node:test";
import { bucketStart, dateAt, startOfDateMs } from "../../../backend/domain/time/calendar.ts";

test("a date starts at its first moment, whatever the clocks do", () => {
  for (const [zone, date, start] of [
    ["Asia/Kathmandu", "2025-03-01", "2025-02-28T18:15Z"],
    ["Europe/Berlin", "2025-03-30", "2025-03-29T23:00Z"],
    ["Europe/Berlin", "2025-03-31", "2025-03-30T22:00Z"],
    ["Australia/Lord_Howe", "2025-04-07", "2025-04-06T13:30Z"],
    // Midnight is skipped, comes twice, and is put off by an hour.
    ["America/Havana", "2025-03-09", "2025-03-09T05:00Z"],
    ["America/Havana", "2025-11-02", "2025-11-02T04:00Z"],
    ["America/Santiago", "2025-04-06", "2025-04-06T04:00Z"],
    ["Pacific/Kiritimati", "2025-01-01", "2024-12-31T10:00Z"],
  ]) {
    const startMs = startOfDateMs(date, zone);
    assert.equal(startMs, Date.parse(start), `${date} in ${zone}`);
    assert.deepEqual([dateAt(startMs - 1, zone), dateAt(startMs, zone)], [bucketStart(date, "day", -1), date]);
  }
});

test("weeks begin on Monday, and months on their first day", () => {
  assert.equal(bucketStart("2025-01-05", "week", 0), "2024-12-30");
  assert.equal(bucketStart("2025-01-06", "week", -1), "2024-12-30");
  assert.equal(bucketStart("2024-03-31", "month", -1), "2024-02-01");
  assert.equal(bucketStart("2024-12-31", "month", 1), "2025-01-01");
});
