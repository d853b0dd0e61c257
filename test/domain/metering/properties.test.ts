import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { planCutOff } from "../../../backend/domain/metering/cut-off.ts";
import { fingerprint, fits } from "../../../backend/domain/metering/fits.ts";
import { meter } from "../../../backend/domain/metering/meter.ts";
import {
  CHG,
  CONTEXT,
  event,
  iso,
  ms,
  sample,
  session,
  start,
  stop,
  verdict,
  watts,
} from "../../support/charger-messages.ts";

const OPTIONS = { seed: 3, numRuns: 400 };
const tariff = {
  ...CONTEXT.tariff,
  perMinute: 1n,
  offPeakStartMinute: 750,
  offPeakEndMinute: 810,
  timeZone: "Europe/Berlin",
};
const context = { ...CONTEXT, tariff };

/** A truthful charger's messages, in either version, and the energy that it delivered. */
const honest = fc
  .record({
    opening: fc.oneof(fc.constant(0), fc.nat(5000), fc.nat(50_000_000)),
    steps: fc.array(fc.tuple(fc.integer({ min: 5, max: 1800 }), fc.oneof(fc.constant(0), fc.nat(22_000))), {
      minLength: 1,
      maxLength: 12,
    }),
    isV2: fc.boolean(),
  })
  .map(({ opening, steps, isV2 }) => {
    let [at, register] = [0, opening];
    const activityIn = (index) => (steps[index]?.[1] > 0 ? "charging" : "pausedByVehicle");
    const messages = [
      isV2 ? event("start", 0, opening, { sequenceNumber: 0, activity: activityIn(0) }) : start(0, opening),
    ];
    // With no status, only a rise of the register or a report of power shows that the vehicle was served.
    let servedSeconds = 0;
    for (const [index, [seconds, powerW]] of steps.entries()) {
      at += seconds;
      const riseWh = Math.floor((powerW * seconds) / 3600);
      register += riseWh;
      const isLast = index === steps.length - 1;
      const reportedW = Math.max(steps[index - 1]?.[1] ?? 0, isLast ? 0 : powerW);
      if (isV2 || riseWh > 0 || reportedW > 500) servedSeconds += seconds;
      const more = { sequenceNumber: index + 1, activity: activityIn(index + 1) };
      if (isV2) messages.push(event(isLast ? "stop" : "update", at, register, more));
      else messages.push(isLast ? stop(at, register) : sample(at, [register, watts(powerW)]));
    }
    return { messages, energyWh: register - opening, seconds: servedSeconds };
  });

const byReceipt = (messages) => messages.toSorted((a, b) => a.receivedAtMs - b.receivedAtMs);
const delays = fc.array(fc.oneof(fc.constant(0), fc.nat(20_000)), { minLength: 13, maxLength: 13 });
const later = (message, seconds) => ({ ...message, receivedAtMs: message.receivedAtMs + seconds * 1000 });

function bill(messages) {
  const { usage, doubts } = meter(messages, context);
  return { ...usage, doubts: doubts.map(({ code }) => code) };
}

const anyValue = fc.oneof(
  fc.nat(9000).map(String),
  fc.nat().map(String),
  fc.double().map(String),
  fc.string(),
  fc.constantFrom("0", "1e99", "9".repeat(400)),
);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const anyTime = maybe(
  fc.oneof(
    { weight: 4, arbitrary: fc.integer({ min: -4000, max: 8000 }).map(iso) },
    fc.string(),
    fc.constant("9999-12-31T23:59:59"),
  ),
);
const label = (...names) => maybe(fc.constantFrom(...names, "constructor"));
const anyMessage = fc.record({
  kind: fc.constantFrom("start", "update", "update", "stop"),
  transactionId: label("7"),
  token: label("TAG"),
  sequenceNumber: maybe(fc.nat(9)),
  timestamp: anyTime,
  registerWh: maybe(anyValue),
  activity: maybe(fc.constantFrom("charging", "pausedByVehicle", "pausedByCharger", "idle")),
  receivedAtMs: fc.integer({ min: ms(-600), max: ms(7200) }),
  samples: fc.array(
    fc.oneof(
      fc.record({ timestamp: anyTime, value: anyValue, measurand: maybe(fc.constant("Power.Active.Import")) }),
      fc.record({
        timestamp: anyTime,
        value: maybe(anyValue),
        measurand: label("SoC"),
        unit: label("kWh", "W"),
        multiplier: maybe(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double())),
        phase: label("L1", "L2-N"),
        context: label("Transaction.Begin", "Transaction.End", "Sample.Clock"),
        location: label("Inlet"),
      }),
    ),
    { maxLength: 4 },
  ),
});
const garbage = fc.array(anyMessage, { minLength: 1, maxLength: 10 }).map(byReceipt);

test("a truthful charger is billed exactly, with no doubt", async () => {
  const property = fc.property(honest, ({ messages, energyWh, seconds }) => {
    const billed = bill(messages);
    assert.deepEqual(
      [billed.energyWh, billed.chargingSeconds + billed.idleSeconds, billed.doubts],
      [energyWh, seconds, []],
    );
  });
  await fc.assert(property, OPTIONS);
});

test("delaying and reordering never change a bill", async () => {
  const property = fc.property(honest, delays, ({ messages }, seconds) => {
    assert.deepEqual(bill(byReceipt(messages.map((message, index) => later(message, seconds[index])))), bill(messages));
  });
  await fc.assert(property, OPTIONS);
});

test("a reconnect, which sends the queue and the unanswered message again, never changes a bill or a doubt", async () => {
  const registers = fc.array(fc.oneof(fc.nat(9000), fc.nat()), { minLength: 2, maxLength: 8 });
  const sessions = fc.oneof(
    honest.map(({ messages }) => messages),
    registers.map((values) => session(values)),
  );
  const property = fc.property(sessions, fc.nat(), fc.nat(50_000), (messages, pick, offlineSeconds) => {
    const lost = pick % messages.length;
    const backAtMs = messages[lost].receivedAtMs + offlineSeconds * 1000;
    const queue = messages
      .slice(lost)
      .map((message) => ({ ...message, receivedAtMs: Math.max(backAtMs, message.receivedAtMs) }));
    assert.deepEqual(bill([...messages.slice(0, lost + 1), ...queue]), bill(messages));
  });
  await fc.assert(property, OPTIONS);
});

test("repeating never changes a bill, even a garbled one", async () => {
  const property = fc.property(garbage, delays, (messages, seconds) => {
    const repeats = messages
      .map((message, index) => later(message, seconds[index]))
      .filter(({ timestamp }) => timestamp !== undefined);
    assert.deepEqual(bill(byReceipt([...messages, ...repeats])), bill(messages));
  });
  await fc.assert(property, OPTIONS);
});

test("a lone zero or huge sample never changes the energy or casts a doubt", async () => {
  const property = fc.property(honest, fc.nat(), fc.constantFrom(0, 4e9), ({ messages, energyWh }, pick, value) => {
    const after = pick % (messages.length - 1);
    const outlier = sample((messages[after].receivedAtMs - ms(0)) / 1000 + 2, value, {
      sequenceNumber: messages[after].sequenceNumber,
    });
    assert.deepEqual(verdict(messages.toSpliced(after + 1, 0, outlier)), [energyWh]);
  });
  await fc.assert(property, OPTIONS);
});

test("with no doubt the energy is the closing register minus the opening one, whatever lies between", async () => {
  const registers = fc.array(fc.oneof(fc.nat(9000), fc.nat(300), fc.nat()), { minLength: 2, maxLength: 8 });
  const property = fc.property(registers, (values) => {
    const [energyWh, ...doubts] = verdict(session(values));
    assert.ok(doubts.length > 0 || energyWh === Math.max(0, values.at(-1) - values[0]));
  });
  await fc.assert(property, OPTIONS);
});

test("a register that shifts in mid-session never bills more than was delivered", async () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 3600 }), { minLength: 1, maxLength: 8 }),
    fc.nat(),
    fc.constantFrom(-800_000, 50_000, 3e9),
    (rises, pick, shiftWh) => {
      const truth = rises.reduce((values, rise) => values.concat(values.at(-1) + rise), [800_000]);
      const from = 1 + (pick % rises.length);
      const [energyWh, ...doubts] = verdict(
        session(truth.map((value, index) => (index >= from ? value + shiftWh : value))),
      );
      assert.ok(doubts.length > 0 && energyWh <= truth.at(-1) - truth[0]);
    },
  );
  await fc.assert(property, OPTIONS);
});

test("garbage never throws, and never gives usage that the contract would refuse", async () => {
  const property = fc.property(garbage, (messages) => {
    const metered = meter(messages, context);
    const { energyWh, offPeakWh, chargingSeconds, idleSeconds } = metered.usage;
    const nowMs = messages.at(-1).receivedAtMs;
    const allowedSeconds = Math.floor(Math.max(0, nowMs - context.authorizedAtMs) / 1000) + 60;
    assert.ok(Object.values(metered.usage).every((value) => Number.isSafeInteger(value) && value >= 0));
    assert.ok(offPeakWh <= energyWh && energyWh * 3600 <= 23_100 * allowedSeconds);
    assert.ok(chargingSeconds + idleSeconds <= allowedSeconds);
    const { stopAtMs = nowMs } = planCutOff({ metered, tariff, ratedPowerW: 22_000, budget: CHG, nowMs });
    assert.ok(stopAtMs >= nowMs);
    assert.equal(typeof fits(messages[0], metered, context), "boolean");
    assert.equal(fingerprint(messages[0]).length, 32);
  });
  await fc.assert(property, OPTIONS);
});
