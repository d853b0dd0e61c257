import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { request, startSession } from "../../backend/sdk/index.ts";
import { allowedByOwner, findPowerState } from "../../backend/stations/power/in-force.ts";
import { clearSessionPlan, setSessionPlan } from "../../backend/stations/power/plan.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { outsideData } from "../support/outside-data.ts";
import { HOUR_MS, profileRequest } from "../support/power.ts";

const net = await startNetwork();
const { services } = net.network.app;
const ACCEPTED = { status: "Accepted" };
const TIMED = { perKwh: chg(1), perMinute: chg("0.01"), idlePerMinute: chg(1) };
const EXAMPLES = outsideData("reference/ocpp16-profiles-and-keys.txt");

const power = ({ id }, query = "") => request(net.operator, "GET", `/api/owner/stations/${id}/power${query}`);
const limit = (charger, kw, more) => net.command(charger, "set-power-limit", { limit: kw, unit: "kW", ...more });
const near = (actual, expected, slack) =>
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not near ${expected}`);

/** A strict charger that accepts every profile. `units` is what it says that it takes. */
async function strict(version, units, more) {
  const charger = await net.charger({ version, ...more });
  Object.assign(charger.answers, { SetChargingProfile: ACCEPTED, ClearChargingProfile: ACCEPTED });
  if (units) {
    const value = units === "A" ? "Current" : "Power";
    charger.answers.GetConfiguration = ({ key: [key] }) => ({ configurationKey: [{ key, readonly: true, value }] });
    charger.answers.GetVariables = ({ getVariableData: [asked] }) => ({
      getVariableResult: [{ ...asked, attributeStatus: "Accepted", attributeValue: units }],
    });
  }
  charger.lastProfile = () => {
    const sent = charger.received("SetChargingProfile").at(-1);
    const profile = sent.csChargingProfiles ?? sent.chargingProfile;
    const [schedule] = [profile.chargingSchedule].flat();
    return { ...profile, ...schedule, on: sent.connectorId ?? sent.evseId, periods: schedule.chargingSchedulePeriod };
  };
  return charger;
}

async function startCharge(charger, more) {
  const session = await net.pay(charger, more);
  const transaction = await charger.begin(session.start);
  return { session: { ...session, stationId: charger.id }, transaction };
}

async function driveIn(charger, prepayment = 100) {
  await charger.plugIn(1, { powerW: 22_000, batteryWh: 500_000, stateOfChargePercent: 0 });
  const order = { stationId: charger.id, connectorId: 1, prepayment: chg(prepayment) };
  const { id } = await startSession(net.client, await net.driver(), order);
  await charger.whenCharging(1);
  return { id, stationId: charger.id };
}

async function drawnW(charger, { id }) {
  await charger.tick();
  return (await net.admin(`/sessions/${id}`)).powerW;
}

for (const version of ["1.6", "2.0.1", "2.1"]) {
  const is16 = version === "1.6";
  describe(`power in OCPP ${version}, against a strict charger`, () => {
    test("limits a station, a connector and a session, and lifts each", async () => {
      const charger = await strict(version);
      const { session, transaction } = await startCharge(charger);
      const cases = [
        [{}, is16 ? "ChargePointMaxProfile" : "ChargingStationMaxProfile", 0, undefined],
        [{ connectorId: 2 }, "TxDefaultProfile", 2, undefined],
        [{ sessionId: session.id }, "TxProfile", 1, transaction.transactionId],
      ];
      for (const [scope, ...expected] of cases) {
        await limit(charger, 7.4, scope);
        const sent = charger.lastProfile();
        assert.deepEqual([sent.chargingProfilePurpose, sent.on, sent.transactionId], expected);
        assert.deepEqual([sent.chargingRateUnit, sent.periods], ["W", [{ startPeriod: 0, limit: 7400 }]]);
        assert.deepEqual(
          (await power(charger)).profiles.map(({ origin }) => origin),
          ["limit"],
        );
        await net.command(charger, "clear-power-limit", scope);
        assert.deepEqual(Object.values(charger.received("ClearChargingProfile").at(-1)), [
          sent.chargingProfileId ?? sent.id,
        ]);
        assert.deepEqual((await power(charger)).profiles, []);
      }
      await limit(charger, 1, { sessionId: session.id });
      await transaction.end(0);
      assert.deepEqual((await power(charger)).profiles, []);
      await assert.rejects(limit(charger, 1, { sessionId: session.id }), /not running here/);
    });

    test("converts to the unit that the charger takes, and remembers the supply", async () => {
      const amperes = await strict(version, "A");
      assert.deepEqual(await limit(amperes, 11), { limit: 15.9, unit: "A", powerW: 10_971, phases: 3, voltageV: 230 });
      await limit(amperes, 7, { phases: 1, voltageV: 240 });
      await limit(amperes, 3.5);
      assert.deepEqual(amperes.lastProfile().periods, [{ startPeriod: 0, limit: 14.5, numberPhases: 1 }]);
      for (const tenths of [0.3, 6.1, 10.7, 16.4, 31.9])
        assert.equal((await limit(amperes, tenths, { unit: "A" })).limit, tenths);
      assert.equal((await limit(await strict(version, "W"), 16, { unit: "A" })).limit, 11_040);

      const silent = await strict(version);
      silent.answers.SetChargingProfile = () =>
        silent.lastProfile().chargingRateUnit === "A" ? ACCEPTED : { status: "Rejected" };
      assert.equal((await limit(silent, 11)).unit, "A");
      silent.answers.SetChargingProfile = { status: "Rejected" };
      await assert.rejects(limit(silent, 2), /refused \(Rejected\)/);
      assert.equal((await power(silent, "?connectorId=1")).schedule.periods[0].powerW, 10_971);
    });

    test("takes a manual's examples as they are typed", { skip: EXAMPLES.skip }, async () => {
      const charger = await strict(version);
      const examples = readFileSync(EXAMPLES.path, "utf8")
        .match(/^\{.*\}/gm)
        .map((line) => JSON.parse(line));
      const limitsW = [];
      for (const example of examples) {
        await net.command(charger, "set-charging-profile", example);
        if (is16) assert.deepEqual(charger.received("SetChargingProfile").at(-1), { ...example, connectorId: 0 });
        assert.deepEqual(
          charger.lastProfile().periods,
          example.csChargingProfiles.chargingSchedule.chargingSchedulePeriod,
        );
        limitsW.push(new Set((await power(charger, "?connectorId=1")).schedule.periods.map(({ powerW }) => powerW)));
      }
      assert.deepEqual(limitsW, [new Set([10_350, 20_700, 17_250]), new Set([10_350])]);
    });

    test("lists and clears profiles, and reads the composite schedule", async () => {
      const charger = await strict(version);
      await net.command(charger, "set-charging-profile", profileRequest(1, "TxDefaultProfile", [[0, 5000]]));
      const schedule = {
        chargingRateUnit: "A",
        chargingSchedulePeriod: [
          { startPeriod: 0, limit: 10, numberPhases: 1 },
          { startPeriod: 60, limit: 16 },
        ],
      };
      charger.answers.GetChargingProfiles = ({ requestId }) => {
        const terms = {
          id: 5,
          stackLevel: 0,
          chargingProfilePurpose: "TxDefaultProfile",
          chargingProfileKind: "Relative",
        };
        const chargingProfile = [{ ...terms, chargingSchedule: [{ id: 5, ...schedule }] }];
        void charger.call("ReportChargingProfiles", {
          requestId,
          chargingLimitSource: "CSO",
          evseId: 2,
          chargingProfile,
        });
        return ACCEPTED;
      };
      const { source, profiles } = await net.command(charger, "list-charging-profiles");
      assert.deepEqual([source, ...profiles.map(({ id }) => id)], is16 ? ["record", 1] : ["charger", 5]);
      await net.command(charger, "clear-charging-profiles", { purpose: "stationMax" });
      assert.deepEqual((await power(charger)).profiles, profiles);
      await net.command(charger, "clear-charging-profiles");
      assert.deepEqual((await power(charger)).profiles, []);

      const scheduleStart = "2030-01-01T00:00:00.000Z";
      const answer = is16
        ? { scheduleStart, chargingSchedule: schedule }
        : { schedule: { evseId: 1, duration: 600, scheduleStart, ...schedule } };
      charger.answers.GetCompositeSchedule = { ...ACCEPTED, ...answer };
      assert.deepEqual(await net.command(charger, "get-composite-schedule", { connectorId: 1, durationSeconds: 600 }), {
        periods: [
          { from: scheduleStart, powerW: 2300 },
          { from: "2030-01-01T00:01:00.000Z", powerW: 11_040 },
        ],
        to: "2030-01-01T00:10:00.000Z",
      });
    });
  });
}

test("a profile that no charger could follow is refused with the cause, and nothing is sent", async () => {
  const charger = await strict("1.6");
  const usual = (periods, more) => profileRequest(1, "TxDefaultProfile", periods, more);
  const cases = [
    [usual([[5, 1]]), /startPeriod 0/],
    [
      usual([
        [0, 1],
        [0, 2],
      ]),
      /after the one before/,
    ],
    [usual([[0, -1]]), /limit: Too small/],
    [usual([[0, 1.25]]), /multiple of 0.1/],
    [usual([[0, 1]], { chargingProfileKind: "Recurring" }), /needs a recurrencyKind/],
    [usual([[0, 1]], { chargingProfileKind: "Recurring", recurrencyKind: "Daily" }), /needs a startSchedule/],
    [usual([[0, 1]], { chargingProfileId: 904_001 }), /kept for limits and plans/],
    [profileRequest(1, "ChargePointMaxProfile", [[0, 1]]), /belongs on connector 0/],
    [profileRequest(1, "TxProfile", [[0, 1]]), /Nothing is running on connector 1/],
    [{ connectorId: 1 }, /give connectorId and csChargingProfiles/],
  ];
  for (const [body, cause] of cases) await assert.rejects(net.command(charger, "set-charging-profile", body), cause);
  assert.deepEqual(charger.received("SetChargingProfile"), []);
});

test("a bulk run limits, and sets a profile at, stations of both families", async () => {
  const chargers = [await strict("1.6", "A"), await strict("2.0.1", "W")];
  const profile = profileRequest("1", "TxDefaultProfile", [[0, 5000]]);
  for (const [command, input] of [
    ["set-power-limit", { limit: 6.9, unit: "kW" }],
    ["set-charging-profile", profile],
  ]) {
    await request(net.operator, "POST", "/api/owner/bulk-runs", {
      command,
      input,
      stationIds: chargers.map(({ id }) => id),
    });
  }
  for (const charger of chargers) await eventually(async () => (await power(charger)).profiles.length === 2);
  const limits = await Promise.all(
    chargers.map(async (one) => (await power(one)).profiles.map(({ periods }) => periods[0].limit)),
  );
  assert.deepEqual(limits, [
    [5000, 10],
    [5000, 6900],
  ]);
});

for (const version of ["1.6", "2.0.1"]) {
  describe(`power in OCPP ${version}, from the command to the bill`, () => {
    test("a plan never allows more than the owner does, whichever comes first", async () => {
      const charger = await net.virtualCharger({ version });
      const session = await driveIn(charger);
      const plan = (powerW) => setSessionPlan(services, session, [{ fromMs: 0, powerW }]);
      const sessionId = session.id;
      const steps = [
        [() => limit(charger, 9, { connectorId: 1 }), 9000],
        [() => plan(20_000), 9000],
        [() => limit(charger, 5, { sessionId }), 5000],
        [() => plan(4500), 4500],
        [
          () =>
            net.command(
              charger,
              "set-charging-profile",
              profileRequest(1, "TxProfile", [[0, 8000]], { stackLevel: 1 }),
            ),
          4500,
        ],
        [() => net.command(charger, "list-charging-profiles"), 4500],
        [() => plan(15_000), 8000],
        [() => net.command(charger, "clear-charging-profiles"), 15_000],
        [() => limit(charger, 12), 12_000],
        [() => limit(charger, 10, { connectorId: 1 }), 10_000],
        [() => plan(4200), 4200],
      ];
      for (const [step, expectedW] of steps) {
        await step();
        assert.equal(await drawnW(charger, session), expectedW, String(step));
        const reported = await net.command(charger, "get-composite-schedule", { connectorId: 1 });
        const ours = (await power(charger, "?connectorId=1")).schedule;
        assert.deepEqual(
          [reported, ours].map(({ periods }) => periods[0].powerW),
          [expectedW, expectedW],
        );
      }
      const fromMs = Date.parse(net.now());
      const limits = allowedByOwner(await findPowerState(services.store.db, charger.id), {
        connectorId: 1,
        fromMs,
        toMs: fromMs + HOUR_MS,
      });
      assert.deepEqual(limits, [{ fromMs, powerW: 10_000 }]);
      await clearSessionPlan(services, session);
      assert.equal(await drawnW(charger, session), 10_000);
      await charger.unplug(1);
    });

    test("a night's plan is billed for its energy and its two hours of charging alone", async () => {
      const charger = await net.virtualCharger({ version, tariff: TIMED });
      await limit(charger, 0, { connectorId: 1 });
      const session = await driveIn(charger);
      const nowMs = Math.floor(Date.parse(net.now()) / 1000) * 1000;
      const plan = [
        [0, 0],
        [5, 7000],
        [7, 0],
      ].map(([hour, powerW]) => ({ fromMs: nowMs + hour * HOUR_MS, powerW }));
      await setSessionPlan(services, session, plan);
      await net.command(charger, "clear-power-limit", { connectorId: 1 });
      await net.advance(13 * 3600);
      await charger.unplug(1);
      const { energyWh, chargingSeconds, idleSeconds, cost } = await net.reaches(session, "settled");
      assert.deepEqual([energyWh, chargingSeconds, idleSeconds, cost], [14_000, 7200, 0, String(chg("15.2"))]);
    });

    for (const status of ["SuspendedEV", "Charging"]) {
      test(`our pause is free though the charger calls it ${status}`, async () => {
        const charger = await strict(version, "W", { tariff: TIMED });
        const { session, transaction } = await startCharge(charger, { prepayment: 30 });
        await limit(charger, 0);
        const transactionInfo = { transactionId: transaction.transactionId, chargingState: status };
        await (version === "1.6" ? charger.status(1, status) : transaction.sample(0, { transactionInfo }));
        for (let hour = 0; hour < 2; hour++) {
          await net.advance(3600);
          await transaction.sample(0);
        }
        await net.command(charger, "clear-power-limit");
        await net.advance(600);
        await transaction.sample(0);
        await transaction.end(0);
        const { chargingSeconds, idleSeconds } = await net.reaches(session, "settled");
        near(chargingSeconds + idleSeconds, 600, 60);
        assert.deepEqual(charger.stops, []);
      });
    }

    for (const lift of ["is cleared", "runs out"]) {
      test(`when a limit ${lift}, the charge stops in time though no sample shows the new power`, async () => {
        const charger = await strict(version, "W", { ratedPowerW: 360_000 });
        const { transaction } = await startCharge(charger, { prepayment: 7 });
        const periods =
          lift === "is cleared"
            ? [[0, 1000]]
            : [
                [0, 1000],
                [3600, 360_000],
              ];
        await net.command(charger, "set-charging-profile", profileRequest(1, "TxDefaultProfile", periods));
        for (const [seconds, wh] of [
          [1800, 500],
          [1700, 972],
        ]) {
          await net.advance(seconds);
          await transaction.sample(wh);
        }
        await net.advance(100);
        if (lift === "is cleared") await net.command(charger, "clear-charging-profiles", { profileId: 1 });
        assert.deepEqual(charger.stops, []);
        // The 6 kWh that are left last a minute at 360 kW, and six hours at the power last seen.
        await net.advance(45);
        await eventually(() => charger.stops.length > 0);
      });
    }
  });
}

test("a charge on a share of the station's maximum stops in time should it get the whole", async () => {
  const charger = await strict("1.6", "W", { ratedPowerW: 360_000 });
  await limit(charger, 360);
  const { transaction } = await startCharge(charger, { prepayment: 30 });
  for (let step = 1; step <= 19; step++) {
    await net.advance(60);
    await transaction.sample(step * 1200);
  }
  assert.deepEqual(charger.stops, []);
  // The 7.2 kWh that are left last 72 s at the whole, and six minutes at the power last seen.
  await net.advance(55);
  await eventually(() => charger.stops.length > 0);
});

test("a plan that the charger refuses leaves the earlier one, and gives way when the owner's limit cannot be put in it", async () => {
  const charger = await strict("1.6", "W");
  const { session } = await startCharge(charger);
  const stored = async () =>
    (await power(charger)).profiles.map(({ origin, periods }) => `${origin} ${periods[0].limit}`);
  await setSessionPlan(services, session, [{ fromMs: 0, powerW: 9000 }]);
  charger.answers.SetChargingProfile = ({ csChargingProfiles }) =>
    csChargingProfiles.chargingProfileId === 904_001 ? { status: "Rejected" } : ACCEPTED;
  await assert.rejects(setSessionPlan(services, session, [{ fromMs: 0, powerW: 0 }]), /refused/);
  assert.deepEqual(await stored(), ["plan 9000"]);
  await limit(charger, 4, { connectorId: 1 });
  assert.deepEqual([await stored(), charger.received("ClearChargingProfile")], [["limit 4000"], [{ id: 904_001 }]]);
});
