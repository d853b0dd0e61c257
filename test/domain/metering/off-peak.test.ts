import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { CONTEXT, session, ZERO_MS } from "../../support/charger-messages.ts";

function offPeakWh(from, registers, everyMinutes, window) {
  const messages = session(registers, everyMinutes * 60).map((message) => {
    const receivedAtMs = message.receivedAtMs + from - ZERO_MS;
    const samples = message.samples.map(({ value }) => ({ value }));
    return { ...message, timestamp: new Date(receivedAtMs).toISOString(), samples, receivedAtMs };
  });
  return meter(messages, { ...CONTEXT, authorizedAtMs: from, tariff: { ...CONTEXT.tariff, ...window } }).usage
    .offPeakWh;
}

const NIGHT = { offPeakStartMinute: 22 * 60, offPeakEndMinute: 6 * 60, timeZone: "Europe/Berlin" };

test("interpolates between the readings around the window's edge", () => {
  assert.equal(offPeakWh(Date.parse("2026-01-05T20:30:00+01:00"), [0, 9000, 11_000, 11_500], 60, NIGHT), 1500);
});

test("the night is an hour shorter in spring and an hour longer in autumn", () => {
  assert.equal(offPeakWh(Date.parse("2026-03-28T20:00:00+01:00"), [0, 12_000], 720, NIGHT), 7000);
  assert.equal(offPeakWh(Date.parse("2026-10-24T20:00:00+02:00"), [0, 12_000], 720, NIGHT), 9000);
});

test("a zone that does not exist is read as UTC", () => {
  assert.equal(
    offPeakWh(Date.parse("2026-01-05T21:00:00Z"), [0, 2000], 120, { ...NIGHT, timeZone: "Mars/Base" }),
    1000,
  );
});

test("agrees with a walk through the minutes", async () => {
  const changes = [
    ["Europe/Berlin", "2026-03-29T01:00Z"],
    ["Europe/Berlin", "2026-10-25T01:00Z"],
    ["America/St_Johns", "2026-11-01T04:30Z"],
    ["America/Santiago", "2026-09-06T04:00Z"],
    ["Australia/Lord_Howe", "2026-04-04T15:00Z"],
    ["Asia/Kathmandu", "2026-01-01T00:00Z"],
  ];
  const minute = fc.integer({ min: 0, max: 1439 });
  const rates = fc.array(fc.nat(300), { minLength: 1, maxLength: 4 });
  const property = fc.property(
    fc.constantFrom(...changes),
    fc.nat(900),
    minute,
    minute,
    rates,
    ([timeZone, change], lead, opens, closes, whPerMinute) => {
      const from = Date.parse(change) - lead * 60_000;
      const clock = new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: "short" });
      const registers = [0];
      let expectedWh = 0;
      for (const [step, rate] of whPerMinute.entries()) {
        registers.push(registers[step] + rate * 400);
        for (let walked = step * 400; walked < (step + 1) * 400; walked++) {
          const [hours, minutes] = clock
            .format(from + walked * 60_000)
            .split(":")
            .map(Number);
          const now = hours * 60 + minutes;
          if (opens <= closes ? now >= opens && now < closes : now >= opens || now < closes) expectedWh += rate;
        }
      }
      assert.equal(
        offPeakWh(from, registers, 400, { timeZone, offPeakStartMinute: opens, offPeakEndMinute: closes }),
        expectedWh,
      );
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 80 });
});
