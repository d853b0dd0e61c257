import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { lastsUntil, planCutOff } from "../../../backend/domain/metering/cut-off.ts";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { addToTally, openTally } from "../../../backend/domain/metering/tally.ts";
import { CHG, CONTEXT, event, iso, ms, sample, start, status, watts, wh } from "../../support/charger-messages.ts";

const OPTIONS = { seed: 6, numRuns: 150 };
const tariff = {
  ...CONTEXT.tariff,
  perMinute: CHG / 50n,
  idlePerMinute: CHG / 10n,
  offPeakPerKwh: CHG / 2n,
  offPeakStartMinute: 730,
  offPeakEndMinute: 790,
  timeZone: "Europe/Berlin",
};
const context = { ...CONTEXT, tariff };
const stored = (value) => value && JSON.parse(JSON.stringify(value));

const ACTIVITIES = ["charging", "pausedByVehicle", "pausedByCharger", "idle"];
const withFirst = (message, more) => ({
  ...message,
  samples: message.samples.with(0, { ...message.samples[0], ...more }),
});
const withAll = (message, more) => ({ ...message, samples: message.samples.map((each) => ({ ...each, ...more })) });
const stampedAt = (message, timestamp) => withAll({ ...message, timestamp }, { timestamp });

/** What a charger may send in place of an ordinary reading. */
const QUIRKS = {
  repeat: (message) => [message, message],
  spike: (message) => withFirst(message, { value: "99999999" }),
  zero: (message) => withFirst(message, { value: "0" }),
  dip: (message) => withFirst(message, { value: String(message.samples[0].value - 60) }),
  leap: (message) => withFirst(message, { value: String(Number(message.samples[0].value) + 700) }),
  kwh: (message) => withFirst(message, { unit: "kWh" }),
  inlet: (message) => withAll(message, { location: "Inlet" }),
  phase: (message) => withAll(message, { phase: "L1" }),
  begin: (message) => withFirst(message, { context: "Transaction.Begin" }),
  clockAligned: (message) => withFirst(message, { context: "Sample.Clock" }),
  twoRegisters: (message) => ({
    ...message,
    samples: [...message.samples, { ...message.samples[0], context: "Other" }],
  }),
  energyAlone: (message) => ({ ...message, samples: message.samples.slice(0, 1) }),
  noEnergy: (message) => ({ ...message, samples: message.samples.slice(1) }),
  hugeValues: (message) => ({
    ...message,
    samples: message.samples.map((it, nth) => (nth ? { ...it, value: "90000" } : it)),
  }),
  earlierSample: (message, at) => withFirst(message, { timestamp: iso(at - 2) }),
  future: (message, at) => stampedAt(message, iso(at + 90)),
  past: (message, at) => stampedAt(message, iso(at - 100)),
  local: (message, at) => stampedAt(message, iso(at + 7200).slice(0, 19)),
  unstamped: (message) => stampedAt(message, undefined),
  late: (message, at) => ({ ...message, receivedAtMs: ms(at + 500) }),
  unnamed: (message) => ({ ...message, transactionId: undefined }),
  token: (message) => ({ ...message, token: "TAG" }),
  outOfTurn: (message) => ({ ...message, sequenceNumber: 1 }),
  ...Object.fromEntries(ACTIVITIES.map((activity) => [activity, (message) => ({ ...message, activity })])),
  ...Object.fromEntries(ACTIVITIES.map((it) => [`status ${it}`, (message, at) => [status(at - 1, it), message]])),
};

const rarely = (arbitrary, usual, weight) => fc.oneof({ weight, arbitrary: usual }, { weight: 1, arbitrary });
const step = fc.record({
  seconds: rarely(fc.constantFrom(0, 0.4, 1, 7200), fc.constantFrom(5, 10.25, 60, 900), 8),
  powerW: rarely(fc.constantFrom(0, 20, 600, 24_000), fc.integer({ min: 1000, max: 22_000 }), 2),
  quirk: rarely(fc.constantFrom(...Object.keys(QUIRKS)), fc.constant(undefined), 7),
});
const sessionsOf = (anyStep, scales) =>
  fc
    .record({
      opening: fc.constantFrom(0, 4000, 31_000_000),
      isV2: fc.boolean(),
      /** What the charger reports of each watt, if it reports power at all. */
      powerScale: fc.constantFrom(1, undefined, ...scales),
      registerScale: fc.constantFrom(1, 1, ...scales.filter(Boolean)),
      steps: fc.array(anyStep, { minLength: 30, maxLength: 70 }),
    })
    .map(({ opening, isV2, powerScale, registerScale, steps }) => {
      let [at, register] = [0, opening];
      const readings = steps.flatMap(({ seconds, powerW, quirk }, index) => {
        at += seconds;
        register += (registerScale * powerW * seconds) / 3600;
        const power = powerScale === undefined ? [] : [watts(powerW * powerScale)];
        const values = [wh(register.toFixed(2)), ...power, { value: String(index * 5), measurand: "SoC" }];
        const message = isV2 ? event("update", at, values, { sequenceNumber: index + 1 }) : sample(at, values);
        return quirk ? QUIRKS[quirk](message, at) : message;
      });
      return [isV2 ? event("start", 0, opening, { sequenceNumber: 0 }) : start(0, opening), ...readings];
    });

const sessions = sessionsOf(step, [0, 0.001, 0.1]);

/** Quirks after which no later message can change what the earlier ones meant. */
const PLAIN_QUIRKS = [
  "repeat",
  "spike",
  "zero",
  "energyAlone",
  "earlierSample",
  "local",
  "unstamped",
  "unnamed",
  "token",
];
const plainStep = fc.record({
  seconds: fc.constantFrom(10.25, 60.4, 900),
  powerW: fc.integer({ min: 5000, max: 22_000 }),
  quirk: fc.constant(undefined),
});
const plainSessions = sessionsOf(plainStep, []);

/** Each message that a tally takes, with its result and that of metering all messages so far. */
function* additions(messages) {
  let tally;
  for (const [index, message] of messages.entries()) {
    const soFar = messages.slice(0, index + 1);
    const full = meter(soFar, context);
    const added = tally && addToTally(stored(tally), message, context);
    tally = added?.tally ?? openTally(soFar, full, context);
    if (added) yield { quick: added.metered, full, tally };
  }
}

test("whatever a charger sends, a tally stays small and shows no more energy than the meter could have given", () => {
  const isBounded = fc.property(sessions, (messages) => {
    for (const { quick, tally } of additions(messages)) {
      assert.ok(tally.messages.length <= 16);
      const hours = (Math.max(...tally.messages.map(({ receivedAtMs }) => receivedAtMs)) - ms(-100)) / 3_600_000;
      assert.ok(quick.usage.energyWh <= 24_000 * hours);
    }
  });
  fc.assert(isBounded, OPTIONS);
});

for (const quirk of [undefined, ...PLAIN_QUIRKS]) {
  test(`a tally ends at the figures of full metering, with ${quirk ?? "no quirk"} now and then`, () => {
    const agrees = fc.property(plainSessions, fc.nat(6), (plain, phase) => {
      const messages = plain.flatMap((message, index) => {
        const isOdd = quirk && index > 2 && index % 7 === phase && index < plain.length - 3;
        return isOdd ? QUIRKS[quirk](message, (message.receivedAtMs - ms(0)) / 1000) : message;
      });
      const added = [...additions(messages)];
      assert.equal(added.length, messages.length - 1);
      const { quick, full } = added.at(-1);
      // Each time that the tally is cut back, its off-peak energy is rounded.
      for (const [name, figure] of Object.entries(full.usage))
        assert.ok(
          Math.abs(quick.usage[name] - figure) <= (name === "offPeakWh" ? 10 : 0),
          `${name}: ${quick.usage[name]}, not ${figure}`,
        );
      for (const name of ["powerW", "activity", "lastReadAtMs"]) assert.equal(quick[name], full[name], name);
    });
    fc.assert(agrees, { ...OPTIONS, numRuns: 25 });
  });
}

test("a due time that is kept is never after the cut-off", () => {
  let kept = 0;
  const isInTime = fc.property(sessions, fc.integer({ min: 1, max: 200 }), (messages, chg) => {
    for (const { quick: metered } of additions(messages)) {
      const outlook = { metered, tariff, ratedPowerW: 22_000, budget: BigInt(chg) * CHG, nowMs: 0 };
      const { stopAtMs } = planCutOff(outlook);
      if (stopAtMs === undefined) continue;
      for (const lateMs of [1, 1000, 30_000, 3_600_000]) assert.equal(lastsUntil(outlook, stopAtMs + lateMs), false);
      if (lastsUntil(outlook, stopAtMs)) kept++;
    }
  });
  fc.assert(isInTime, { ...OPTIONS, numRuns: 40 });
  assert.ok(kept > OPTIONS.numRuns, `only ${kept} due times were kept`);
});

for (const [kind, reading] of Object.entries({
  "energy and power": (at) => sample(at, [at * 3, watts(10_800)]),
  "energy alone": (at) => sample(at, at * 3),
  "OCPP 2.x events": (at) => event("update", at, at * 3, { sequenceNumber: at, activity: "charging" }),
  "three phases": (at) =>
    sample(
      at,
      ["L1", "L2", "L3"].map((phase) => wh(at, { phase })),
    ),
})) {
  test(`steady readings of ${kind} are all taken, and the tally does not grow`, () => {
    const messages = [start(0, 0), ...Array.from({ length: 60 }, (_, index) => reading(10 * (index + 1)))];
    const taken = [...additions(messages)];
    assert.ok(taken.length === 60);
    assert.equal(taken.at(-1).quick.usage.energyWh, 1800);
    assert.ok(taken.at(-1).tally.messages.length <= 16);
  });
}

test("a parked car's readings are taken as idle time", () => {
  const parked = [120, 180, 240].map((at) => sample(at, 200));
  const { quick } = [...additions([start(0, 0), sample(60, 200), status(60, "pausedByVehicle"), ...parked])].at(-1);
  assert.deepEqual(quick.usage, { energyWh: 200, offPeakWh: 0, chargingSeconds: 60, idleSeconds: 180 });
});
