import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import * as fc from "fast-check";
import { OCPP16, OCPP20 } from "typed-ocpp";
import * as v2 from "../../backend/ocpp/v2/smart-charging.ts";
import * as v16 from "../../backend/ocpp/v16/smart-charging.ts";
import { connectVirtualCharger } from "../../backend/simulator/virtual-charger/index.ts";
import { NOW, PASSWORD, startCentralSystem } from "../support/central-system.ts";
import { HOUR_MS, hourlyLimitsW, profileSets } from "../support/power.ts";

const CAR = { powerW: 11_000, batteryWh: 1_000_000, stateOfChargePercent: 0 };

async function setUp(t, version, memoryFile) {
  const { origin, clock, system, messages, of } = await startCentralSystem(t);
  const options = { id: "CP", password: PASSWORD, connectors: 2, ratedPowerW: 22_000, memoryFile };
  const charger = await connectVirtualCharger({ url: `${origin}/ocpp/CP`, version, clock, ...options });
  t.after(() => charger.close());
  const words = version === "1.6" ? v16 : v2;
  const call = async (request) => (await system.call("CP", version, request)).payload;
  const own = (connectorId) => messages().filter((message) => message.connectorId === connectorId);
  const hourOf = (message) =>
    (Date.parse(message.timestamp ?? message.samples[0].timestamp) - Date.parse(NOW)) / HOUR_MS;
  return {
    charger,
    clock,
    of,
    own,
    hourOf,
    call,
    words,
    async start(connectorId, car = CAR) {
      await charger.plugIn(connectorId, car);
      await charger.tap(connectorId, `TAG${connectorId}`);
    },
    async set(profile) {
      const transactionId = profile.purpose === "session" ? (own(1).at(-1)?.transactionId ?? "7") : undefined;
      const base = { id: 1, connectorId: 0, stackLevel: 0, kind: "absolute", startMs: clock.ms, unit: "W" };
      return (await call(words.setProfile({ ...base, transactionId, ...profile }))).status;
    },
    async pass(hours) {
      clock.ms += hours * HOUR_MS;
      await charger.tick();
    },
    /** As `[hour, Wh, W, percent]`. */
    readings: (connectorId) =>
      own(connectorId)
        .filter(({ kind, samples }) => kind === "update" && samples.length > 0)
        .map((message) => [hourOf(message), ...message.samples.map(({ value }) => Number(value))]),
  };
}

const steps = (...pairs) => pairs.map(([hour, limit]) => ({ startSeconds: hour * 3600, limit }));

for (const [version, schemas] of [
  ["1.6", OCPP16],
  ["2.0.1", OCPP20],
]) {
  test(`OCPP ${version}: a jump of the clock yields each boundary's reading and status, and a full car waits`, async (t) => {
    const { start, set, pass, readings, own, hourOf, of } = await setUp(t, version);
    await set({ purpose: "default", kind: "relative", periods: steps([0, 0], [1, 4000], [2, 0], [3, 8000]) });
    await start(1, { powerW: 11_000, batteryWh: 40_000, stateOfChargePercent: 50, staysWhenFull: true });
    await pass(10);
    assert.deepEqual(readings(1), [
      [0, 0, 0, 50],
      [1, 0, 4000, 50],
      [2, 4000, 0, 60],
      [3, 4000, 8000, 60],
      [5, 20_000, 0, 100],
      [10, 20_000, 0, 100],
    ]);
    const changes = own(1).flatMap((message) => (message.activity ? `${hourOf(message)} ${message.activity}` : []));
    const expected = [
      ...(version === "1.6" ? ["0 vacant"] : []),
      "0 charging",
      "0 pausedByCharger",
      "1 charging",
      "2 pausedByCharger",
      "3 charging",
      "5 pausedByVehicle",
    ];
    assert.deepEqual(changes, expected);
    for (const [, , raw] of of("transaction")) assert.ok(schemas.validate(JSON.parse(raw)), raw);
  });

  test(`OCPP ${version}: connectors share the station's maximum, and one takes over what the other leaves`, async (t) => {
    const { start, set, pass, readings } = await setUp(t, version);
    await set({ purpose: "stationMax", periods: steps([0, 10_000]) });
    await start(1);
    await pass(1);
    await start(2, { powerW: 3000, batteryWh: 6000, stateOfChargePercent: 0 });
    await pass(4);
    assert.deepEqual(
      readings(1)
        .slice(-3)
        .map((reading) => reading.slice(0, 3)),
      [
        [1, 10_000, 7000],
        [3, 24_000, 10_000],
        [5, 44_000, 10_000],
      ],
    );
  });

  test(`OCPP ${version}: a session's profile needs its transaction, and ends with it`, async (t) => {
    const { charger, start, set, pass, readings } = await setUp(t, version);
    const profile = { purpose: "session", connectorId: 1, periods: steps([0, 2000]) };
    assert.equal(await set(profile), "Rejected");
    await start(1);
    assert.equal(await set({ ...profile, transactionId: "99" }), "Rejected");
    assert.equal(await set(profile), "Accepted");
    await pass(1);
    await charger.unplug(1);
    await start(1);
    await pass(1);
    assert.deepEqual(readings(1).at(-1).slice(0, 3), [2, 13_000, 11_000]);
  });

  test(`OCPP ${version}: under any profiles, the energy is the exact integral of the schedule`, async (t) => {
    const { charger, clock, start, set, pass, readings, call, words } = await setUp(t, version);
    let registerWh = 0;
    const property = fc.asyncProperty(
      profileSets(clock.ms),
      fc.integer({ min: 1, max: 59 }),
      async (profiles, hours) => {
        clock.ms = Date.parse(NOW);
        await start(1);
        for (const profile of profiles) assert.equal(await set(profile), "Accepted");
        const answer = await call(words.getComposite(1, 60 * 3600));
        await pass(hours);
        await pass(60 - hours);
        const limitsW = hourlyLimitsW(profiles, 1, Date.parse(NOW), 60);
        registerWh += limitsW.reduce((sum, limitW) => sum + Math.min(limitW, CAR.powerW), 0);
        assert.equal(readings(1).at(-1)[1], registerWh);
        const { periods } = words.readComposite(answer);
        const told = limitsW.map(
          (_, hour) => periods.findLast(({ startSeconds }) => startSeconds <= hour * 3600).limit,
        );
        assert.deepEqual(
          told,
          limitsW.map((limitW) => Math.min(limitW, 22_000)),
        );
        await charger.unplug(1);
        await call(words.clearProfiles({}));
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 25, endOnFailure: true });
  });
}

test("a virtual charger keeps its profiles over a power cut", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "chargecoin-profiles-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const before = await setUp(t, "1.6", join(folder, "memory.json"));
  await before.set({ purpose: "stationMax", periods: steps([0, 3000]) });
  await before.charger.close();
  const { start, pass, readings } = await setUp(t, "1.6", join(folder, "memory.json"));
  await start(1);
  await pass(1);
  assert.deepEqual(readings(1).at(-1).slice(0, 3), [1, 3000, 3000]);
});
