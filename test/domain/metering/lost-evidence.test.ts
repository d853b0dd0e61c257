import assert from "node:assert/strict";
import { test } from "node:test";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { calledOffAtMs, NEW_CONTROL, withStop } from "../../../backend/domain/sessions/control.ts";
import {
  CHG,
  CONTEXT,
  event,
  iso,
  ms,
  sample,
  start,
  status,
  stop,
  watts,
  wh,
} from "../../support/charger-messages.ts";

const BY_THE_MINUTE = { ...CONTEXT.tariff, perMinute: CHG, idlePerMinute: CHG };

/** The Wh, the minutes of charging and of idling, and the codes of any doubts. */
function bill(messages, tariff = BY_THE_MINUTE) {
  const { usage, doubts } = meter(messages, { ...CONTEXT, tariff });
  return [usage.energyWh, usage.chargingSeconds / 60, usage.idleSeconds / 60, ...doubts.map(({ code }) => code)];
}

const reconnected = (at) => ({ kind: "update", sign: "reconnected", samples: [], receivedAtMs: ms(at) });
const queued = (at, messages) => messages.map((message) => ({ ...message, receivedAtMs: ms(at) }));
const charging = [start(0, 0), status(0, "charging"), sample(60, 100), sample(120, 200)];

test("a vehicle that stood still while its statuses were lost is held, if idling has a price", () => {
  const queue = queued(900, [sample(180, 300), sample(240, 300), sample(300, 300), stop(360, 300)]);
  const messages = [...charging, reconnected(900), ...queue];
  assert.deepEqual(bill(messages), [300, 3, 0, "unclearTime"]);
  assert.deepEqual(bill(messages, { ...BY_THE_MINUTE, idlePerMinute: 0n }), [300, 3, 0]);
});

test("a vehicle that charged throughout while its statuses were lost is not held", () => {
  const queue = queued(900, [sample(180, 300), sample(240, 400), stop(300, 500)]);
  assert.deepEqual(bill([...charging, reconnected(900), ...queue]), [500, 5, 0]);
});

test("where statuses and readings are both lost, only the time that the energy needed is billed", () => {
  assert.deepEqual(bill([...charging, reconnected(1800), stop(1800, 500)]), [500, 5, 0, "unclearTime"]);
});

test("a state is not believed across missing events, unless missing readings explain them", () => {
  const numbered = (sequenceNumber, kind, at, registerWh, more) =>
    event(kind, at, registerWh, { sequenceNumber, ...more });
  const begun = [
    numbered(0, "start", 0, 0, { activity: "charging" }),
    numbered(1, "update", 60, 100),
    numbered(2, "update", 120, 200),
  ];
  assert.deepEqual(bill([...begun, numbered(13, "stop", 720, 500)]), [500, 5, 0, "unclearTime"]);
  assert.deepEqual(bill([...begun, numbered(12, "stop", 720, 500)]), [500, 12, 0]);
});

test("a queued start whose time cannot be believed is held, and one from a clock that is behind is not", () => {
  const unset = start(0, 0, { timestamp: "1970-01-01T00:00:09Z" });
  assert.equal(bill([...queued(600, [unset, sample(300, 100)]), stop(900, 200)]).at(-1), "unclearTime");
  const justBefore = [...queued(240, [unset, sample(180, 300)]), stop(900, 1500)];
  assert.equal(bill(justBefore).at(-1), "unclearTime");
  const behind = [start(0, 0, { timestamp: iso(-7200) }), stop(600, 900, { timestamp: iso(-6600) })];
  assert.deepEqual(bill(behind), [900, 10, 0]);
});

test("a stop in whole kWh is held after a single sample, and after none", () => {
  const full = sample(180, [wh(0.3, { unit: "kWh" }), watts(0)]);
  assert.deepEqual(bill([start(0, 0), full, stop(180, 0)], CONTEXT.tariff), [300, 3, 0, "unclearUnit"]);
  const unsampled = [start(0, 0), status(0, "charging"), stop(180, 1)];
  assert.deepEqual(bill(unsampled, CONTEXT.tariff), [1, 3, 0, "missingRegister"]);
});

test("a long gap is not all charging time just because no other reading shows the power", () => {
  const messages = [start(0, 0), status(0, "charging"), reconnected(1800), stop(1800, 2200)];
  assert.deepEqual(bill(messages), [2200, 6, 0, "unclearTime"]);
});

test("the wait for the cable is free when the charger's own pause follows it", () => {
  const states = [
    event("update", 60, [], { activity: "pausedByCharger" }),
    event("update", 120, [], { activity: "charging" }),
  ];
  assert.deepEqual(bill([event("start", 0, 0), ...states, event("stop", 300, 500)]), [500, 3, 0]);
  const statuses = [status(60, "pausedByCharger"), status(120, "charging")];
  assert.deepEqual(bill([start(0, 0), ...statuses, stop(300, 500)]), [500, 3, 0]);
});

test("samples that count from zero show a standstill at zero", () => {
  const paused = [start(0, 5000), status(0, "pausedByCharger"), sample(180, 0), sample(360, 0)];
  assert.deepEqual(bill([...paused, stop(480, 5200)]), [200, 2, 0]);
});

test("a stop that waited in the queue of a charger with a wrong clock is timed from the start", () => {
  const late = { timestamp: iso(-6900), receivedAtMs: ms(3600) };
  assert.deepEqual(bill([start(0, 0, { timestamp: iso(-7200) }), stop(300, 500, late)]), [500, 5, 0]);
});

test("a power cut that wipes a register which began at zero is held", () => {
  const wiped = stop(900, 0, { stopReason: "PowerLoss" });
  const codes = (messages) => bill(messages, CONTEXT.tariff).filter((_, index) => index === 0 || index > 2);
  assert.deepEqual(codes([start(0, 0), sample(240, 400), sample(480, 500), wiped]), [500, "registerFell"]);
  assert.deepEqual(codes([start(0, 0), status(0, "charging"), wiped]), [0, "missingRegister"]);
});

test("a queued start with no time counts from the first reading that waited with it", () => {
  const unset = start(0, 0, { timestamp: "1970-01-01T00:00:09Z" });
  const queue = queued(600, [unset, sample(60, 100), sample(300, 500)]);
  assert.deepEqual(bill([...queue, stop(900, 1500)]), [1500, 14, 0]);
});

test("a register of 0 after a power cut is held also if the charger only ever said that it paused", () => {
  const messages = [start(0, 0), status(0, "pausedByCharger"), stop(900, 0, { stopReason: "PowerLoss" })];
  assert.deepEqual(bill(messages, CONTEXT.tariff), [0, 0, 0, "missingRegister"]);
});

test("a register that does not rise is held unless a sample from the charging time confirms it", () => {
  const waiting = [start(0, 0), status(0, "pausedByCharger"), sample(240, 0), status(300, "charging")];
  assert.deepEqual(bill([...waiting, stop(420, 0)], CONTEXT.tariff), [0, 2, 0, "missingRegister"]);
  assert.deepEqual(bill([...waiting, sample(400, 0), stop(420, 0)], CONTEXT.tariff), [0, 2, 0]);
});

test("after a restore, idle time counts again once energy has flowed, and a register that never rose is held", () => {
  const context = { ...CONTEXT, tariff: BY_THE_MINUTE, forgotten: { fromMs: ms(120), toMs: ms(180) } };
  const idleFrom = (at, registerWh) => [status(at, "pausedByVehicle"), sample(at, registerWh), stop(900, registerWh)];
  const idleSeconds = (messages) => meter([...charging, ...messages], context).usage.idleSeconds;
  assert.equal(idleSeconds(idleFrom(180, 300)), 0);
  assert.equal(idleSeconds([sample(240, 400), ...idleFrom(300, 500)]), 600);
  assert.equal(meter([start(0, 0), stop(900, 0)], context).doubts[0].code, "missingRegister");
});

test("power that shows only at the last moment does not make the time before it charging time", () => {
  const waiting = [start(0, 0), status(0, "pausedByCharger"), sample(180, [0, watts(0)]), reconnected(360)];
  assert.deepEqual(bill([...waiting, sample(360, [0, watts(7000)]), stop(360, 0)]), [0, 0, 0]);
});

test("in the time that a restore has lost, a limit on record does not make the energy's whole gap charging time", () => {
  const lost = { fromMs: ms(0), toMs: ms(660) };
  const messages = [
    start(0, 0),
    reconnected(660),
    sample(720, 700),
    sample(780, 800),
    sample(840, 900),
    stop(900, 1000),
  ];
  const { usage } = meter(messages, { ...CONTEXT, pauses: [lost], forgotten: lost });
  assert.equal(usage.chargingSeconds, 600);
});

test("the gaps that lost readings leave are not taken for the charger's usual ones", () => {
  const numbered = (sequenceNumber, kind, at, values, more) => event(kind, at, values, { sequenceNumber, ...more });
  // It waited for ten minutes, and charged for two. One event from the wait came through.
  const messages = [
    numbered(0, "start", 0, 0, { activity: "pausedByCharger" }),
    numbered(3, "update", 360, [0, watts(0)]),
    numbered(7, "update", 720, [200, watts(6000)]),
    numbered(8, "stop", 720, 200),
  ];
  for (const forgotten of [undefined, { fromMs: ms(60), toMs: ms(600) }]) {
    const { usage } = meter(messages, { ...CONTEXT, tariff: BY_THE_MINUTE, forgotten });
    assert.equal(usage.chargingSeconds, 120);
  }
});

test("a false 0 at the start and a wiped register at the stop do not dismiss the one real sample in silence", () => {
  const messages = [
    start(0, 0),
    status(0, "charging"),
    sample(120, 2_687_280),
    stop(600, 0, { stopReason: "PowerLoss" }),
  ];
  assert.equal(bill(messages, CONTEXT.tariff).at(-1), "missingRegister");
});

test("a charge that may have begun after its call-off, while its statuses were lost, is held at nothing", () => {
  const queue = queued(1500, [sample(240, 360), sample(480, 1080), stop(840, 2160)]);
  const billWith = (calledOffAt) => {
    const { usage, doubts } = meter([start(0, 0), reconnected(1500), ...queue], {
      ...CONTEXT,
      calledOffAtMs: ms(calledOffAt),
    });
    return [usage.energyWh, ...doubts.map(({ code }) => code)];
  };
  assert.deepEqual([billWith(60), billWith(300)], [[0, "calledOff"], [2160]]);
});

test("a break in the line is not charging time if the charger still waits for its cable after it", () => {
  const waiting = [start(0, 0), sample(120, 0), reconnected(180), status(182, "vacant"), status(182, "charging")];
  assert.deepEqual(bill([...waiting, sample(242, 100), stop(302, 200)]), [200, 2, 0]);
});

test("a stop of 0 after a sample of 0.1 kWh is held", () => {
  const messages = [start(0, 0), status(0, "charging"), sample(60, [wh(0.1, { unit: "kWh" })]), stop(60, 0)];
  assert.deepEqual(bill(messages, CONTEXT.tariff), [100, 1, 0, "unclearUnit"]);
});

test("a register of 0 after a power cut is held though a sample from before the charging agrees with it", () => {
  const messages = [start(0, 0), sample(180, 0), status(180, "charging"), stop(1500, 0, { stopReason: "PowerLoss" })];
  assert.equal(bill(messages, CONTEXT.tariff).at(-1), "missingRegister");
});

test("a charger that said `Charging` before its line broke has shown that the charge was not called off", () => {
  const messages = [start(0, 0), status(5, "charging"), reconnected(1500), stop(1500, 1700)];
  assert.equal(meter(messages, { ...CONTEXT, calledOffAtMs: ms(480) }).usage.energyWh, 1700);
});

test("a gap in the readings takes its power neither from another gap nor from a pause", () => {
  const twoGaps = [start(0, 0), status(0, "charging"), reconnected(1380), sample(540, 1100), stop(1380, 2200)];
  twoGaps[3].receivedAtMs = ms(1380);
  assert.deepEqual(bill(twoGaps), [2200, 6, 0, "unclearTime"]);
  const late = [start(0, 0), status(0, "pausedByCharger"), status(120, "charging"), sample(180, 100)];
  assert.deepEqual(bill([...late, reconnected(1800), stop(1800, 600)]), [600, 6, 0, "unclearTime"]);
});

test("a gap whose energy needed less than its length is held if charging time has a price", () => {
  const tariff = { ...BY_THE_MINUTE, idlePerMinute: 0n };
  assert.deepEqual(bill([...charging, reconnected(1800), stop(1800, 500)], tariff), [500, 5, 0, "unclearTime"]);
});

test("a power cut just as the charging begins bills no time if the register never rose", () => {
  const begun = [start(0, 5000), status(0, "pausedByCharger"), sample(240, 5000), status(540, "charging")];
  assert.deepEqual(bill([...begun, stop(720, 0, { stopReason: "PowerLoss" })]).slice(0, 3), [0, 0, 0]);
});

test("a transaction that its cable began before the payment keeps its idle time though its start came late", () => {
  const begun = queued(120, [
    event("start", -60, 5_353_779, { sequenceNumber: 0, token: undefined, activity: "idle" }),
    event("update", 0, [], { sequenceNumber: 1, token: "TAG", activity: "charging" }),
  ]);
  const rest = queued(600, [
    event("update", 180, 5_354_859, { sequenceNumber: 2 }),
    event("update", 300, [], { sequenceNumber: 3, activity: "pausedByVehicle" }),
    event("stop", 360, 5_355_579, { sequenceNumber: 4 }),
  ]);
  assert.deepEqual(bill([...begun, ...rest]), [1800, 5, 1]);
});

test("a power cut that began before a backup is not billed, though the restore has lost its boot", () => {
  const before = [start(0, 5000), status(0, "charging"), sample(300, 5900), sample(600, 6800)];
  // The power is off from minute 10 to minute 55.
  const after = [sample(3900, 8600), sample(4200, 9500), stop(4200, 9500)];
  const forgotten = { fromMs: ms(3000), toMs: ms(3600) };
  const { usage } = meter([...before, ...after], { ...CONTEXT, tariff: BY_THE_MINUTE, forgotten });
  assert.equal(usage.chargingSeconds / 60, 25);
});

test("a charger that numbers the events of both its outlets together is billed in full", () => {
  const kinds = ["start", "update", "update", "update", "stop"];
  const messages = kinds.map((kind, index) =>
    event(kind, index * 300, 5000 + index * 600, {
      sequenceNumber: 2 * index,
      activity: index ? undefined : "charging",
    }),
  );
  assert.deepEqual(bill(messages), [2400, 20, 0]);
});

test("energy from before the payment is not billed, however late its events come", () => {
  const begun = [
    event("start", -900, 3000, { sequenceNumber: 0, token: undefined, activity: "charging" }),
    event("update", -600, 4000, { sequenceNumber: 1 }),
    event("update", -300, 5000, { sequenceNumber: 2 }),
    event("update", 0, [], { sequenceNumber: 3, token: "TAG" }),
  ];
  const rest = [event("update", 300, 5600, { sequenceNumber: 4 }), event("stop", 900, 6800, { sequenceNumber: 5 })];
  assert.deepEqual(bill([...begun, ...rest]), [1800, 15, 0]);
  assert.deepEqual(bill([...queued(120, begun), ...rest]), [1800, 15, 0]);
  assert.deepEqual(bill(queued(900, [...begun, ...rest])), [1800, 15, 0]);
});

test("a charge whose register rose only after its call-off is held, though a status before that said that it charged", () => {
  const flat = queued(900, [sample(300, 5000), sample(600, 5000), sample(900, 5000)]);
  const messages = [
    start(0, 5000),
    status(0, "charging"),
    reconnected(900),
    ...flat,
    sample(1200, 6000),
    stop(1500, 7000),
  ];
  const { usage, doubts } = meter(messages, { ...CONTEXT, calledOffAtMs: ms(120) });
  assert.deepEqual([usage.energyWh, doubts.map(({ code }) => code)], [0, ["calledOff"]]);
});

test("a register that never rose is in doubt if the charger said that it charged, also across a break in the line", () => {
  const reconnected = status(60, undefined, { sign: "reconnected" });
  const messages = [status(0, "charging"), start(0, 0), reconnected, status(60, "charging"), stop(60, 0)];
  assert.equal(bill(messages, CONTEXT.tariff).at(-1), "missingRegister");
});

test("the first stop that a person asks for is the call-off, though a stop had been asked for another reason", () => {
  const expired = withStop(NEW_CONTROL, "expiry", 100);
  const stoppedTwice = withStop(withStop(expired, "driver", 200), "owner", 300);
  assert.deepEqual([expired, stoppedTwice].map(calledOffAtMs), [undefined, 200]);
  assert.equal(stoppedTwice.stop.reason, "expiry");
});

test("the wait for a cable is not charging time when the start and the status waited in one queue", () => {
  const queue = queued(900, [start(0, 0), status(180, "charging"), sample(240, 100), stop(300, 200)]);
  assert.deepEqual(bill(queue), [200, 2, 0]);
});

test("a vehicle's pause is idle time though the status before it was false, if the energy had time to flow", () => {
  const begun = [start(0, 0), status(0, "pausedByCharger")];
  const billWith = (pausedAt) => bill([...begun, status(pausedAt, "pausedByVehicle"), stop(1080, 2000)]);
  assert.deepEqual(
    [billWith(660), billWith(60)],
    [
      [2000, 11, 7],
      [2000, 18, 0],
    ],
  );
});

test("`Charging` is not believed after a restore, which may have lost its end, unless energy flows", () => {
  const numbered = (sequenceNumber, kind, at, values, more) => event(kind, at, values, { sequenceNumber, ...more });
  const context = { ...CONTEXT, tariff: BY_THE_MINUTE, forgotten: { fromMs: ms(120), toMs: ms(300) } };
  const minutesWith = (...registersWh) => {
    const messages = [
      numbered(0, "start", 0, 0, { activity: "charging" }),
      ...[1, 2].map((minute) => numbered(minute, "update", minute * 60, minute * 100)),
      ...registersWh.map((value, index) => numbered(5 + index, "update", 300 + index * 60, value)),
    ];
    return meter(messages, context).usage.chargingSeconds / 60;
  };
  assert.equal(minutesWith(500, 500, 500, 500), 5);
  assert.equal(minutesWith(500, 600, 700, 800), 8);
});

test("a charge whose first register comes long after it began is held, since the energy until then is unknown", () => {
  const readAfter = (seconds, activity?) => [
    event("start", 0, [], { activity }),
    event("update", seconds, 5000),
    event("stop", 1800, 8000),
  ];
  assert.deepEqual(bill(readAfter(900, "charging"), CONTEXT.tariff), [3000, 30, 0, "missingRegister"]);
  assert.equal(bill(readAfter(900), CONTEXT.tariff).at(-1), "missingRegister");
  assert.deepEqual(bill(readAfter(60, "charging"), CONTEXT.tariff), [3000, 30, 0]);
});

test("`Charging` is believed after a restore that has lost no event", () => {
  const messages = [
    event("start", 0, 0, { sequenceNumber: 0, activity: "charging" }),
    event("update", 600, 600, { sequenceNumber: 1 }),
    event("stop", 7200, 7200, { sequenceNumber: 2 }),
  ];
  const { usage } = meter(messages, { ...CONTEXT, forgotten: { fromMs: ms(1), toMs: ms(2) } });
  assert.ok(usage.chargingSeconds >= 7198, String(usage.chargingSeconds));
});

test("a false 0 at the start is held though the stop has no register, since the first rise is unknown", () => {
  const messages = [
    event("start", 0, 0),
    event("update", 120, 3_290_360),
    event("update", 240, 3_290_720),
    event("stop", 240),
  ];
  assert.equal(bill(messages, CONTEXT.tariff).at(-1), "jumpBeyondRatedPower");
});

test("idle time that a restore may have lost before a power cut is not left out in silence", () => {
  const idle = [start(0, 0), status(0, "charging"), sample(600, 2000), status(600, "idle"), sample(660, 2000)];
  const messages = [
    ...idle,
    { ...reconnected(3000), sign: "restarted" },
    stop(3000, 2000, { stopReason: "PowerLoss" }),
  ];
  const doubts = (forgotten) => meter(messages, { ...CONTEXT, tariff: BY_THE_MINUTE, forgotten }).doubts;
  assert.deepEqual(doubts(undefined), []);
  assert.match(doubts({ fromMs: ms(720), toMs: ms(1920) })[0].detail, /A restore has lost up to 1200 s/);
});

test("a refused stop does not turn the wait for a cable into charging, which may be a stranger's", () => {
  const refused = [start(0, 0), { ...reconnected(60), sign: "denied" }];
  const messages = [...refused, status(180, "charging"), sample(240, 180), sample(480, 900), stop(480, 900)];
  assert.deepEqual(bill(messages), [900, 5, 0]);
  const { usage, doubts } = meter(messages, { ...CONTEXT, calledOffAtMs: ms(60) });
  assert.deepEqual([usage.energyWh, doubts[0].code], [0, "calledOff"]);
});

test("a slow car's time before a first status that tells of a pause is charging time", () => {
  const messages = [start(0, 0), status(1800, "pausedByCharger"), status(1860, "charging"), stop(3600, 7277)];
  assert.deepEqual(bill(messages), [7277, 59, 0]);
});

test("samples in kWh with no unit are recognised though the car then stands all night", () => {
  const samples = Array.from({ length: 8 }, (_, index) => sample((index + 1) * 900, (index + 1) * 2.75));
  const messages = [start(0, 0), status(0, "charging"), ...samples, status(7200, "idle"), stop(43_200, 22_000)];
  assert.deepEqual(bill(messages), [22_000, 120, 600]);
});

test("a lone sample from the first second is not taken for kWh", () => {
  const messages = [start(0, 0), sample(0, [0, watts(0)]), sample(1, [2, watts(8333)]), stop(5400, 12_500)];
  const { readings, doubts } = meter(messages, { ...CONTEXT, ratedPowerW: 1_500_000 });
  assert.deepEqual([readings.at(-2).energyWh, doubts], [2, []]);
});

test("the bill after an outage does not depend on how soon the status follows the first reading", () => {
  for (const delay of [0, 1, 3]) {
    const after = [reconnected(600), sample(600, 2100), status(600 + delay, "charging"), stop(1800, 6000)];
    assert.deepEqual(bill([start(0, 0), status(0, "charging"), ...after]), [6000, 30, 0], `after ${delay} s`);
  }
});

test("a charge that had no cable at its call-off is held at nothing, though no status tells when the cable came", () => {
  const waiting = [start(0, 0), sample(60, 0), status(60, "vacant")];
  const messages = [...waiting, ...queued(780, [sample(180, 180), sample(300, 540), stop(540, 1260)])];
  const billWith = (calledOffAt) => {
    const { usage, doubts } = meter(messages, { ...CONTEXT, calledOffAtMs: ms(calledOffAt) });
    return [usage.energyWh, ...doubts.map(({ code }) => code)];
  };
  assert.deepEqual([60, 100, 200].map(billWith), [[0, "calledOff"], [0, "calledOff"], [1260]]);
});

test("a sample from before the charging does not confirm a register that stood still across a break in the line", () => {
  const waiting = [start(0, 0), status(0, "pausedByCharger"), sample(240, 0), sample(480, 0), status(480, "charging")];
  const messages = [...waiting, reconnected(600), status(600, "charging"), stop(600, 0)];
  assert.equal(bill(messages, CONTEXT.tariff).at(-1), "missingRegister");
});

test("energy that needed longer than the time since the call-off is billed, whatever the statuses said", () => {
  for (const last of ["idle", "pausedByCharger", "vacant"]) {
    const messages = [start(0, 0), status(1, "vacant"), status(3602, last), stop(3603, 11_000)];
    const { usage, doubts } = meter(messages, { ...CONTEXT, calledOffAtMs: ms(3600) });
    assert.deepEqual([usage.energyWh, doubts], [11_000, []]);
  }
});

test("a take-over with no register is held, unless its first reading follows at once", () => {
  const readAt = (at) => [
    event("start", 0, [], { sequenceNumber: 19, isTakeOver: true, activity: "charging" }),
    event("update", at, 7000, { sequenceNumber: 20 }),
    event("stop", 240, 7500, { sequenceNumber: 21 }),
  ];
  assert.equal(bill(readAt(60), CONTEXT.tariff).at(-1), "missingRegister");
  assert.deepEqual(bill(readAt(5), CONTEXT.tariff), [500, 4, 0]);
});
