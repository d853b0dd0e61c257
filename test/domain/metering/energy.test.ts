import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { meter } from "../../../backend/domain/metering/meter.ts";
import { PRESETS } from "../../../backend/domain/pricing/tariff.ts";
import {
  CONTEXT,
  event,
  iso,
  running,
  sample,
  session,
  start,
  stop,
  verdict,
  watts,
  wh,
} from "../../support/charger-messages.ts";

const FELL = "registerFell";
const JUMP = "jumpBeyondRatedPower";
const kwh = (value) => wh(value, { unit: "kWh" });
const begin = (value) => wh(value, { context: "Transaction.Begin" });
const end = (value) => wh(value, { context: "Transaction.End" });
const phases = (value, suffix = "") => ["L1", "L2", "L3"].map((line) => wh(value, { phase: line + suffix }));
const events = (...values) =>
  values.map((value, index) =>
    event(index === 0 ? "start" : index === values.length - 1 ? "stop" : "update", index * 600, value),
  );

function check(cases) {
  for (const [name, [messages, ...expected]] of Object.entries(cases)) {
    test(name, () => assert.deepEqual(verdict(messages), expected));
  }
}

describe("reading values", () => {
  check({
    "subtracts in decimal": [events(kwh("0.1"), kwh("0.3")), 200],
    "rounds down after subtracting": [events("100.9", "1100.1"), 999],
    "removes floating-point noise": [events("1000", "1249.9999999999998"), 250],
    "is exact on a huge register": [events("90071992547409931", "90071992547410932"), 1001],
    "applies each sample's multiplier": [
      events(wh(12_340, { multiplier: -1 }), wh(2, { unit: "KWH", multiplier: 0 })),
      766,
    ],
    "reads exponents": [events("1e3", "2.5E+3"), 1500],
    "adds phases": [events(phases(100, "-N"), phases(600, "-N")), 1500],
    "prefers the total to its phases": [events([...phases(100), 300], [1800, ...phases(600)]), 1500],
    "leaves out the neutral": [events(phases(100), [...phases(200), wh(70, { phase: "N" })]), 300],
    "leaves out a sum that lacks a phase": [events(phases(900), phases(1000).slice(1), phases(1100)), 600],
    "bills the outlet": [events([wh(50, { location: "Inlet" }), 10], [910, wh(1050, { location: "Inlet" })]), 900],
    "uses the inlet if there is nothing else": [
      events(wh(5, { location: "Inlet" }), wh(805, { location: "Inlet" })),
      800,
    ],
    "leaves out other registers": [
      events(100, [
        900,
        ...["Active.Export.Register", "Active.Import.Interval"].map((name) => wh(3, { measurand: `Energy.${name}` })),
      ]),
      800,
    ],
    "leaves out garbage": [running([100, 700, "NaN", "-5", "", "0x400", "1,5", wh(900, { unit: "A" })]), 600],
  });
});

describe("the opening and closing register", () => {
  check({
    "a repeated opening in the end event": [events(begin(400), 900, [end(1500), begin(400)]), 1100],
    "an opening that comes only in the end event": [events([], 900, [begin(400), end(1500)]), 1100],
    "an opening that comes in the first update": [events([], begin(400), 1500), 1100],
    "no opening, and a late first reading": [events([], 900, 1500), 600, "missingRegister"],
    "a closing that comes before the end event": [events(400, end(1500), [], [], [], [], []), 1100],
    "no closing: a recent reading": [events(400, 1500, []), 1100],
    "no closing and no recent reading": [events(400, 1500, [], [], [], []), 1100, "missingRegister"],
    "no register at all": [events([], []), 0, "missingRegister"],
    "a stop with no register but with samples": [
      [start(0, 400), stop(600, "", { samples: [begin(400), end(900)] })],
      500,
    ],
    "a stop that lists the session's samples": [
      [
        ...running([400, 999_999, 1400]),
        stop(1800, 2000, { samples: [begin(400), wh(999_999, { timestamp: iso(600) }), end(2000)] }),
      ],
      1600,
    ],
    "rounding below the start": [session([7004, 7000]), 0],
    "a sample rounded above the stop": [session([1000, kwh("2.1"), kwh("2.1"), 2060]), 1060],
    "a second, different stop": [[...session([100, 900]), stop(700, 1200)], 800],
    "samples after the stop": [[...session([100, 900]), sample(700, 1200), sample(800, 1500)], 800],
  });

  test("a tariff that does not price energy needs no register", () => {
    const charging = events([], []).map((message) => ({ ...message, activity: "charging" }));
    assert.deepEqual(verdict(charging, { tariff: PRESETS.fast.tariff }), [0]);
  });

  test("time that neither a status nor a register shows is held", () => {
    assert.deepEqual(verdict(events([], []), { tariff: PRESETS.fast.tariff }), [0, "unclearTime"]);
  });
});

describe("samples on another scale give the running figure, and leave the bill alone", () => {
  const cases = {
    "from zero": [870_000, 1000, 2000, 873_000],
    "from zero, near the register": [1500, 1000, 2000, 4500],
    "kWh labelled Wh": [40_000, "41.0", "42.0", 43_000],
    "kWh from zero labelled Wh, beside the power": [0, ["1.0", watts(6000)], ["2.0", watts(6000)], 3000],
    "Wh labelled kWh": [40_000, kwh(41_000), kwh(42_000), 43_000],
    "Wh from zero labelled kWh": [40_000, kwh(1000), kwh(2000), 43_000],
    "a lifetime register beside a start of zero": [0, 550_000, 551_000, 552_000, 3000],
  };
  for (const [name, registers] of Object.entries(cases)) {
    test(name, () => {
      assert.deepEqual(verdict(session(registers).slice(0, -1)), [2000]);
      assert.deepEqual(verdict(session(registers)), [3000]);
    });
  }

  const clock = (value) => wh(value, { context: "Sample.Clock" });
  const connector = (at, value) => sample(at, value, { transactionId: undefined });
  check({
    "clock-aligned samples of another register": [session([0, 500, clock(70_900), clock(71_200), 1700, 2000]), 2000],
    "connector samples beside the transaction's": [
      [...running([0, 500]), connector(700, 3000), connector(800, 3100)],
      500,
    ],
    "connector samples alone": [[start(0, 4000), connector(600, 5200)], 1200],
    "connector samples cast no doubt": [
      [start(0, 0), connector(600, 3000), connector(1200, 6000), stop(1800, 900)],
      900,
    ],
    "the total repeated on each phase": [session([0, phases(1000), phases(2000), 3000]), 3000],
    "unrelated samples": [session([5000, 9, 800_000, 800_100, 70, 80, 6000]), 1000],
  });
});

describe("outliers", () => {
  check({
    "a spike": [session([1000, 2000, 4_294_967_295, 4000, 5000]), 4000],
    "a spike that the rated power allows": [session([1000, 1500, 4500, 2000, 2500]), 1500],
    "a spike just before the stop": [session([1000, 1500, 4500, 2000]), 1000],
    "a zero": [session([1000, 2000, 0, 3000, 4000]), 3000],
    "zeros in a row": [session([1000, 2000, 0, 0, 0, 0, 0, 3000]), 2000],
    "a spike and then a zero": [session([1000, 2000, 777_777, 0, 3000, 4000]), 3000],
    "a spike as the latest sample": [running([1000, 2000, 3_000_000]), 1000],
    "a zero as the latest sample": [running([1000, 2000, 0]), 1000],
    "a zero as the first sample": [running([3000, 0, 3500]), 500],
    "a register that moves in whole kWh": [session([0, ...Array(17).fill(0), ...Array(18).fill(1000), 2000], 10), 2000],
    "a register that stalls and catches up": [session([0, 500, 500, 500, 500, 9000, 9500]), 9500],
  });
});

describe("doubts, with the energy that the readings prove", () => {
  check({
    "a placeholder opening": [session([0, 310_000, 311_000, 311_700]), 1700, JUMP],
    "a placeholder opening beside the true one": [
      [start(0, 0), stop(600, 311_700, { samples: [begin(310_000)] })],
      1700,
      JUMP,
    ],
    "a jump that stays": [session([1000, 2000, 52_000, 53_000, 53_500]), 2500, JUMP],
    "a jump that the whole session's time would allow": [session([0, 100, 9100, 9200, 9300, 9400]), 400, JUMP],
    "an absurd stop": [session([1000, 2000, 2_147_483_647]), 1000, JUMP],
    "Wh labelled kWh throughout": [events(kwh(1000), kwh(2000), kwh(3000)), 0, JUMP],
    "more than the rated power in small steps": [session([0, 400, 800, 1200, 1600, 2000, 2400], 10), 770, JUMP],
    "a stop of zero": [session([60_000, 61_000, 0]), 1000, FELL],
    "a stop of zero after a start of zero": [session([0, 1000, 0]), 1000, FELL],
    "a stop of zero after samples from zero": [session([60_000, 1000, 2000, 0]), 2000, FELL],
    "a stop below the start": [session([60_000, 59_950]), 0, FELL],
    "a stop that lost its last readings": [
      [...running([1000, 2000, 3000]), stop(1800, 2400, { stopReason: "PowerLoss" })],
      2000,
      FELL,
    ],
    "a reset": [session([60_000, 61_000, 200, 900]), 1700, FELL],
    "a reset that the register outgrows": [session([0, 1000, 2000, 300, 1300, 2300, 3300]), 5000, FELL],
    "a roll-over": [session([999_998_000, 999_999_500, 500, 1500]), 2500, FELL],
  });

  test("a doubt gives its figures", () => {
    const { doubts } = meter(session([60_000, 61_000, 0]), CONTEXT);
    assert.equal(doubts[0].detail, "The register fell from 61000 Wh to 0 Wh.");
  });
});

describe("reported power", () => {
  const powered = (powerW, ...values) => events(...values.map((value) => [value, watts(powerW)]));
  check({
    agrees: [powered(6000, 0, 1000, 2000), 2000],
    "is one phase's": [powered(7000, 0, 3500, 7000, 10_500), 10_500],
    "is kW labelled W": [powered("6.0", 0, 1000, 2000), 2000],
    "is a stub's zero": [powered(0, 0, 1000, 2000), 2000],
    "flowed for a moment only": [[start(0, 0), sample(5, [9, watts(7000)]), stop(3000, 9)], 9],
    "has a spike": [session([0, [10, watts(60)], [20, watts(21_000)], [30, watts(60)], 40]), 40],
    "flows while the register stands still": [powered(6000, 500, 500, 500), 0, "contradictsPower"],
    "shows that the register is kWh labelled Wh": [powered(6000, "1.5", "2.5", "3.5"), 2, "contradictsPower"],
    "shows it with one report": [events("1.5", ["2.5", watts("6", { unit: "kW" })], "3.5"), 2, "contradictsPower"],
    "is a tenth of what the register says": [powered(1800, 0, 3000, 6000), 600, "contradictsPower"],
  });
});
