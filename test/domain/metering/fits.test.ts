import assert from "node:assert/strict";
import { test } from "node:test";
import { fingerprint, fits } from "../../../backend/domain/metering/fits.ts";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { CONTEXT, event, iso, ms, running, sample, session, start, stop } from "../../support/charger-messages.ts";

const fitsAfter = (messages, candidate) => fits(candidate, meter(messages, CONTEXT), CONTEXT);
const OPEN = running([12_000, 13_000]);

test("a repeat has the same fingerprint, whatever its time of receipt or order of fields", () => {
  const first = start(0, 100);
  const repeat = { ...Object.fromEntries(Object.entries(first).reverse()), receivedAtMs: ms(40) };
  assert.match(fingerprint(first), /^[0-9a-f]{32}$/);
  assert.equal(fingerprint(repeat), fingerprint(first));
});

test("other content has another fingerprint", () => {
  const messages = [
    start(0, 100),
    start(1, 100),
    start(0, 101),
    start(0, 100, { connectorId: 2 }),
    stop(0, 100),
    sample(0, 100),
    sample(0, 101),
  ];
  assert.equal(new Set(messages.map(fingerprint)).size, messages.length);
});

test("a stop fits when its time and register continue the session", () => {
  assert.ok(fitsAfter(OPEN, stop(1200, 14_000)));
  assert.ok(fitsAfter(OPEN, event("stop", 1200, 14_000)));
  assert.ok(fitsAfter(running([900_000, 1000]), stop(1200, 902_000)));
  assert.ok(fitsAfter([start(0, 500)], stop(60, 499)));
});

test("a wrong clock does not keep a stop from its session", () => {
  assert.ok(fitsAfter(OPEN, stop(1200, 14_000, { timestamp: "1970-01-01T00:20:00Z" })));
  assert.ok(fitsAfter([start(0, 500, { timestamp: iso(-7200) })], stop(600, 900, { timestamp: iso(-6600) })));
});

test("a stop does not fit by an earlier time, an unreachable or missing register, or after another stop", () => {
  assert.ok(!fitsAfter(OPEN, stop(1200, 14_000, { timestamp: iso(-3600) })));
  assert.ok(!fitsAfter(OPEN, stop(1200, 12_500)));
  assert.ok(!fitsAfter(OPEN, stop(1200, 40_000)));
  assert.ok(!fitsAfter(OPEN, stop(1200, "")));
  assert.ok(!fitsAfter(session([12_000, 13_000]), stop(1200, 14_000)));
});

test("the previous session's stop does not fit, though its register is this one's opening", () => {
  assert.ok(!fitsAfter([start(0, 500)], stop(5, 500, { timestamp: iso(-120) })));
  assert.ok(!fitsAfter([start(0, 500)], stop(5, 500, { timestamp: "1970-01-01T00:20:00Z" })));
});

test("an old stop does not fit a session whose start had no time", () => {
  const untimed = [start(0, 0, { timestamp: "1970-01-01T00:00:09Z" })];
  assert.ok(!fitsAfter(untimed, stop(600, 900, { timestamp: iso(-365 * 86_400) })));
  assert.ok(fitsAfter(untimed, stop(600, 900)));
});

test("a charge that nobody paid for, and whose start we missed, has room only for the time since its first reading", () => {
  const context = { ...CONTEXT, authorizedAtMs: ms(-7 * 86_400) };
  const metered = meter([sample(0, 300)], context);
  assert.ok(fits(stop(600, 3000), metered, context));
  assert.ok(!fits(stop(600, 1_300_000), metered, context));
});
