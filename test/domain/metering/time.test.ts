import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { readTimestampMs } from "../../../backend/domain/time/timestamp.ts";
import { CONTEXT, event, iso, ms, running, sample, start, status, stop } from "../../support/charger-messages.ts";

/** Each case is the messages, then the Wh, charging seconds and idle seconds that they must give with no doubt. */
function check(cases) {
  for (const [name, [messages, ...expected]] of Object.entries(cases)) {
    test(name, () => {
      const { usage, doubts } = meter(messages, CONTEXT);
      assert.deepEqual([usage.energyWh, usage.chargingSeconds, usage.idleSeconds, ...doubts], expected);
    });
  }
}

const stamped = (at) => ({ timestamp: iso(at) });
const received = (at) => ({ receivedAtMs: ms(at) });

describe("timestamps", () => {
  test("are read in their usual forms", () => {
    const forms = {
      "2026-07-01T12:00:00.1239Z": "2026-07-01T12:00:00.123Z",
      "2026-07-01t12:00:00-0330": "2026-07-01T15:30:00.000Z",
      "2026-07-01 12:00+02": "2026-07-01T10:00:00.000Z",
      "2026-07-01T12:00:00": "2026-07-01T10:00:00.000Z",
      "2026-01-01T12:00:00": "2026-01-01T11:00:00.000Z",
      "2026-03-29T02:30:00": "2026-03-29T01:30:00.000Z",
      "2026-10-25T02:30:00": "2026-10-25T00:30:00.000Z",
    };
    for (const [text, utc] of Object.entries(forms))
      assert.equal(readTimestampMs(text, "Europe/Berlin"), Date.parse(utc), text);
  });

  test("are not guessed", () => {
    for (const text of [undefined, "", "12", "2026-02-30T00:00:00Z", "2026-01-01T25:00:00Z", "0000-00-00T00:00:00Z"]) {
      assert.equal(readTimestampMs(text, "UTC"), undefined, text);
    }
  });

  test("in the repeated hour mean the latest possible moment", () => {
    const [fromMs, toMs] = [Date.parse("2026-10-25T00:40:00Z"), Date.parse("2026-10-25T01:50:00Z")];
    const messages = [
      start(0, 0, { timestamp: "2026-10-25T02:40:00", receivedAtMs: fromMs }),
      stop(0, 900, { timestamp: "2026-10-25T02:50:00", receivedAtMs: toMs }),
    ];
    assert.equal(meter(messages, { ...CONTEXT, authorizedAtMs: fromMs }).usage.chargingSeconds, 4200);
  });
});

describe("the charger's clock", () => {
  check({
    "is a moment ahead": [[start(5, 0, received(4.1)), stop(80, 300, received(80.4))], 300, 75, 0],
    "is a day ahead": [[start(0, 0, stamped(86_400)), stop(500, 900, stamped(86_900))], 900, 500, 0],
    "was never set": [[start(0, 0, { timestamp: "2000-01-01T00:00:09Z" }), stop(500, 900)], 900, 500, 0],
    "is unreadable": [[start(0, 0, { timestamp: "now" }), stop(500, 900, { timestamp: undefined })], 900, 500, 0],
    "jumps ahead": [
      [...running([0, 3000]), sample(1200, 6000, stamped(4800)), stop(1800, 9000, stamped(5400))],
      9000,
      1800,
      0,
    ],
    "jumps back to before the session": [[...running([0, 3000]), stop(1200, 6000, stamped(-2400))], 6000, 1200, 0],
    "jumps back within the session": [
      [...running([0, 3000, 6000]), sample(1800, 9000, stamped(800)), stop(2400, 12_000, stamped(1400))],
      12_000,
      1400,
      0,
    ],
    "is behind all along": [[start(0, 0, stamped(-900)), stop(1200, 7000, stamped(300))], 7000, 300, 0],
    "stands still": [[start(0, 0), sample(600, 3000, stamped(0)), stop(1200, 6000, stamped(0))], 6000, 0, 0],
    "dates a queue": [[start(0, 0), sample(200, 500, received(9000)), stop(400, 900, received(9000))], 900, 400, 0],
    "cannot date a queue": [
      [start(0, 0), ...[3000, 6000].map((value) => sample(1800, value, stamped(value - 1e9))), stop(1800, 9000)],
      9000,
      1800,
      0,
    ],
  });
});

describe("billed time", () => {
  const plugged = { token: undefined, activity: "idle" };
  const token = { token: "TAG", activity: "charging" };
  check({
    "ends at the last evidence": [[...running([0, 700]), status(5000, "idle")], 700, 600, 0],
    "begins with the token": [
      [event("start", 0, 50, plugged), event("update", 40, 50, token), event("stop", 640, 950)],
      900,
      600,
      0,
    ],
    "leaves out what came before the payment": [
      [
        event("start", -3600, 50, plugged),
        event("update", -900, 2000),
        event("update", 10, 2100, token),
        event("stop", 610, 3000),
      ],
      900,
      600,
      0,
    ],
    "leaves it out when it arrives late, too": [
      [
        event("start", -3600, 50, { ...plugged, ...received(5) }),
        event("update", 10, 2100, token),
        event("stop", 610, 3000),
      ],
      900,
      600,
      0,
    ],
    "is idle while the vehicle pauses": [
      [start(0, 0), status(600, "pausedByVehicle"), status(900, "charging"), status(1000, "idle"), stop(1500, 2000)],
      2000,
      700,
      800,
    ],
    "is free while the charger pauses": [
      [start(0, 0), status(600, "pausedByCharger"), status(900, "charging"), stop(1000, 2000)],
      2000,
      700,
      0,
    ],
    "is free until the vehicle first charges": [
      [event("start", 0, 0, { activity: "idle" }), event("update", 100, 0, token), event("stop", 700, 900)],
      900,
      600,
      0,
    ],
    "follows statuses that have no timestamp": [
      [
        start(0, 0),
        ...["charging", "pausedByVehicle", "charging"].map((activity, index) =>
          status(index * 100, activity, { timestamp: undefined }),
        ),
        stop(600, 900),
      ],
      900,
      500,
      100,
    ],
    "is charging when the register says so": [
      [start(0, 0), status(5, "pausedByVehicle"), sample(600, 1500), stop(900, 1500)],
      1500,
      600,
      300,
    ],
  });
});

describe("a power cut", () => {
  const cut = { stopReason: "PowerLoss" };
  check({
    "is not billed when the stop is stamped as the power returns": [
      [...running([0, 1000, 2000]), stop(36_000, 2500, cut)],
      2500,
      1500,
      0,
    ],
    "is not billed as idle time": [
      [...running([0, 1000]), status(600, "pausedByVehicle"), sample(1200, 1000), stop(36_000, 1000, cut)],
      1000,
      600,
      660,
    ],
    "does not end with the fault that the charger reports on its return": [
      [...running([0, 1000]), status(600, "charging"), status(35_990, "pausedByCharger"), stop(36_000, 1000, cut)],
      1000,
      660,
      0,
    ],
    "with no samples leaves the time that the energy needs at the rated power": [
      [start(0, 0), stop(36_000, 11_000, cut)],
      11_000,
      1800,
      0,
    ],
    "changes nothing when the stop is stamped as the power fails": [
      [...running([0, 1000]), status(600, "charging"), stop(640, 1000, { ...cut, ...received(36_000) })],
      1000,
      640,
      0,
    ],
  });
});

describe("a sample that is stamped just after its start", () => {
  check({
    "loses no time": [[start(0, 0), sample(0.037, 0), stop(600, 1000)], 1000, 600, 0],
  });
});

describe("a coarse register, with no status", () => {
  const readings = (powerW, unitWh, everySeconds, untilSeconds) => {
    const registerAt = (at) => Math.floor((Math.min(at, 1800) * powerW) / 3600 / unitWh) * unitWh;
    const times = Array.from({ length: untilSeconds / everySeconds - 1 }, (_, index) => (index + 1) * everySeconds);
    return [start(0, 0), ...times.map((at) => sample(at, registerAt(at))), stop(untilSeconds, registerAt(1800))];
  };
  check({
    "in whole kWh charges between its ticks": [readings(11_000, 1000, 60, 1800), 5000, 1800, 0],
    "in tenths of a kWh charges between its ticks": [readings(3700, 100, 30, 1800), 1800, 1800, 0],
    "does not charge on after its last tick": [readings(3700, 100, 60, 3600), 1800, 1800, 0],
  });
});
