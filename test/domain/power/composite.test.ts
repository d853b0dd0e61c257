import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { compositeSchedule } from "../../../backend/domain/power/composite.ts";
import { DEFAULT_SUPPLY, fromWatts, toWatts } from "../../../backend/domain/power/profile.ts";
import { fairShareW, inWholeSeconds, lowest, powerAt } from "../../../backend/domain/power/schedule.ts";
import { HOUR_MS, hourlyLimitsW, profileSets } from "../../support/power.ts";

const SEEDED = { seed: 7, numRuns: 300 };
const outlook = { connectorId: 1, fromMs: 0, toMs: 48 * HOUR_MS, supply: DEFAULT_SUPPLY };
const flat = (purpose, limit, more) => ({
  id: 1,
  connectorId: purpose === "session" ? 1 : 0,
  purpose,
  stackLevel: 0,
  kind: "absolute",
  unit: "W",
  periods: [{ startSeconds: 0, limit }],
  ...more,
});
const byHour = (...profiles) => compositeSchedule(profiles, outlook).map((one) => [one.fromMs / HOUR_MS, one.powerW]);

test("a session's profile replaces the defaults while it lasts, within the station's maximum", () => {
  const session = flat("session", 20_000, { durationSeconds: 3600 });
  const connector = flat("default", 5000, { connectorId: 1, validToMs: 2 * HOUR_MS });
  assert.deepEqual(byHour(flat("stationMax", 15_000), flat("default", 3000, { stackLevel: 9 }), connector, session), [
    [0, 15_000],
    [1, 5000],
    [2, 3000],
  ]);
  assert.deepEqual(byHour(flat("default", 1, { connectorId: 2 })), [[0, Infinity]]);
});

test("a daily profile in amperes comes round again, on the phases that it names", () => {
  const periods = [{ startSeconds: 0, limit: 16, phases: 1 }];
  const night = flat("default", 0, {
    kind: "daily",
    unit: "A",
    startMs: -49 * HOUR_MS,
    durationSeconds: 7200,
    periods,
  });
  assert.deepEqual(byHour(night), [
    [0, 3680],
    [1, Infinity],
    [23, 3680],
    [25, Infinity],
    [47, 3680],
  ]);
});

test("any profiles add up to what painting them hour by hour gives, from wherever one looks", async () => {
  const property = fc.property(profileSets(0), fc.integer({ min: 0, max: 150 }), (profiles, fromHour) => {
    const span = { ...outlook, fromMs: fromHour * HOUR_MS, toMs: 200 * HOUR_MS, sessionStartMs: 0 };
    const schedule = compositeSchedule(profiles, span);
    const expected = hourlyLimitsW(profiles, 1, 0, 200).slice(fromHour);
    assert.deepEqual(
      expected.map((_, hour) => powerAt(schedule, (fromHour + hour) * HOUR_MS)),
      expected,
    );
    assert.equal(schedule.length, expected.filter((powerW, hour) => powerW !== expected[hour - 1]).length);
  });
  await fc.assert(property, SEEDED);
});

test("a plan under a limit, in whole seconds, never allows more than either", async () => {
  const period = fc.record({ fromMs: fc.nat(9000), powerW: fc.nat(50) });
  const schedule = fc
    .uniqueArray(period, { selector: (one) => one.fromMs })
    .map((all) => all.sort((a, b) => a.fromMs - b.fromMs));
  const property = fc.property(schedule, schedule, fc.nat(9999), (plan, limit, atMs) => {
    const exact = lowest([plan, limit], 0, 10_000);
    assert.equal(powerAt(exact, atMs), Math.min(powerAt(plan, atMs), powerAt(limit, atMs)));
    const rounded = inWholeSeconds(exact);
    assert.ok(rounded.every(({ fromMs }) => fromMs % 1000 === 0));
    const second = Array.from({ length: 1000 }, (_, ms) => powerAt(exact, atMs - (atMs % 1000) + ms));
    assert.equal(powerAt(rounded, atMs), Math.min(...second));
  });
  await fc.assert(property, SEEDED);
});

test("shares never exceed the total, and leave none of it unused that is wanted", async () => {
  const property = fc.property(fc.array(fc.nat(22_000), { maxLength: 6 }), fc.nat(60_000), (demandsW, totalW) => {
    const sum = (all) => all.reduce((a, b) => a + b, 0);
    const drawnW = sum(demandsW.map((demandW) => Math.min(demandW, fairShareW(demandsW, totalW))));
    assert.ok(drawnW <= totalW && drawnW >= Math.min(sum(demandsW), totalW) - demandsW.length);
  });
  await fc.assert(property, SEEDED);
});

test("amperes are the most that stays within the watts", async () => {
  const supplies = fc.record({ phases: fc.integer({ min: 1, max: 3 }), voltageV: fc.integer({ min: 100, max: 1000 }) });
  const property = fc.property(fc.nat(400_000), supplies, (powerW, supply) => {
    const shortW = powerW - toWatts(fromWatts(powerW, "A", supply), "A", supply);
    assert.ok(shortW >= 0 && shortW <= (supply.phases * supply.voltageV) / 10 + 1);
  });
  await fc.assert(property, SEEDED);
});
