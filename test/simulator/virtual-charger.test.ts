import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { RPCServer } from "ocpp-rpc";
import { OCPP16, OCPP20, OCPP21 } from "typed-ocpp";
import { connectVirtualCharger } from "../../backend/simulator/virtual-charger/index.ts";
import { NOW, PASSWORD, STRICT, startCentralSystem, until, VERSIONS } from "../support/central-system.ts";

const SCHEMAS = { "1.6": OCPP16, "2.0.1": OCPP20, "2.1": OCPP21 };
const START = { connectorId: 1, token: "TAG", remoteStartId: 5 };
const after = (seconds) => new Date(Date.parse(NOW) + seconds * 1000).toISOString();
const register = (message) => Number(message.registerWh ?? message.samples[0].value);

async function connect(t, { origin, clock }, version, options) {
  const settings = { id: "CP", password: PASSWORD, connectors: 2, ratedPowerW: 22_000, initialRegisterWh: 1000 };
  const charger = await connectVirtualCharger({ url: `${origin}/ocpp/CP`, version, clock, ...settings, ...options });
  t.after(() => charger.close());
  return charger;
}

async function setUp(t, version, options) {
  const central = await startCentralSystem(t, options);
  const charger = await connect(t, central, version);
  return {
    ...central,
    charger,
    metered: () => central.messages().filter((message) => message.registerWh || message.samples.length > 0),
    async start(request) {
      assert.equal(await central.system.start("CP", { ...START, ...request }), "accepted");
      await charger.whenCharging(1);
    },
    pass(seconds) {
      central.clock.ms += seconds * 1000;
      return charger.tick();
    },
  };
}

for (const version of VERSIONS) {
  describe(`a virtual charger in OCPP ${version}`, () => {
    test("charges a car at the rated power until it is full", async (t) => {
      const { charger, start, pass, metered, of } = await setUp(t, version);
      await charger.plugIn(1, { powerW: 50_000, batteryWh: 44_000, stateOfChargePercent: 50 });
      assert.deepEqual(of("connectorChanged").at(-1).slice(0, 3), ["CP", 1, "preparing"]);
      await start();
      await pass(1800);
      assert.deepEqual(
        metered()[1].samples.map(({ value }) => value),
        ["12000", "22000", "75"],
      );
      await pass(9000);
      const stop = metered()[2];
      assert.deepEqual([stop.kind, register(stop), stop.timestamp], ["stop", 23_000, after(3600)]);
      assert.equal(charger.isCharging(1), false);
      assert.deepEqual(of("connectorChanged").at(-1).slice(0, 3), ["CP", 1, "available"]);
      for (const [, , raw] of of("transaction")) assert.ok(SCHEMAS[version].validate(JSON.parse(raw)), raw);
    });

    test("plays recorded sessions exactly, however late the tick", async (t) => {
      const { charger, start, pass, metered } = await setUp(t, version);
      for (const [energyWh, durationSeconds] of [
        [12_345, 777],
        [0, 60],
        [5, 0],
        [0, 0],
      ]) {
        await charger.plugIn(1, { energyWh, durationSeconds });
        await start();
        await pass(durationSeconds && 100_000);
        const [opening, closing] = metered().slice(-2);
        assert.equal(closing.kind, "stop");
        assert.equal(register(closing) - register(opening), energyWh);
        assert.equal(Date.parse(closing.timestamp) - Date.parse(opening.timestamp), durationSeconds * 1000);
      }
      assert.equal(register(metered().at(-1)), 13_350);
    });

    test("obeys a remote stop, and refuses what it cannot do", async (t) => {
      const { system, clock, start, metered } = await setUp(t, version);
      await start();
      assert.equal(await system.start("CP", START), "rejected");
      assert.equal(await system.start("CP", { ...START, connectorId: 3 }), "rejected");
      assert.equal(await system.stop("CP", "99"), "rejected");
      clock.ms += 360_000;
      assert.equal(await system.stop("CP", metered()[0].transactionId ?? "7"), "accepted");
      const stop = await until(() => metered()[1]);
      assert.deepEqual([stop.stopReason, register(stop)], ["Remote", 3200]);
    });

    test("starts and stops with a card, and ends a charge whose start is refused", async (t) => {
      const authorize = (_id, token) => ({ verdict: token === "BAD" ? "blocked" : "accepted" });
      const transaction = (_id, { token }) => ({
        authorization: { verdict: token === "LATE" ? "noCredit" : "accepted" },
      });
      const { charger, metered } = await setUp(t, version, { events: { authorize, transaction } });
      const taps = [];
      for (const token of ["BAD", "LATE", "GOOD", "OTHER", "GOOD", "GOOD"]) taps.push(await charger.tap(2, token));
      await charger.unplug(2);
      assert.deepEqual(taps, [false, false, true, false, true, true]);
      const reasons = metered().flatMap(({ stopReason }) => stopReason ?? []);
      assert.deepEqual(reasons, ["DeAuthorized", "Local", "EVDisconnected"]);
    });

    test("queues while offline, and repeats what was not stored", async (t) => {
      let failures = 1;
      const transaction = (_id, { kind }) => {
        if (kind === "stop" && failures-- > 0) throw new Error("disk full");
        return { issuedTransactionId: 7, authorization: { verdict: "accepted" } };
      };
      const { system, charger, start, pass, metered, of } = await setUp(t, version, { events: { transaction } });
      await charger.plugIn(1, { energyWh: 3000, durationSeconds: 300 });
      await start();
      system.disconnect("CP");
      await Promise.all([pass(100), pass(100), pass(100)]);
      assert.deepEqual(metered().map(register), [1000, 2000, 3000, 4000, 4000]);
      assert.deepEqual([of("booted").length, of("connected").length], [1, 2]);
    });

    test("satisfies a strict central system that is not ours", async (t) => {
      const server = new RPCServer({ protocols: [`ocpp${version}`], ...STRICT });
      const http = await server.listen(0, "127.0.0.1");
      t.after(() => server.close({ force: true }));
      const accepted = { status: "Accepted" };
      const results = {
        BootNotification: { ...accepted, currentTime: NOW, interval: 60 },
        Authorize: version === "1.6" ? { idTagInfo: accepted } : { idTokenInfo: accepted },
        StartTransaction: { idTagInfo: accepted, transactionId: 1 },
      };
      const faults = [];
      const statuses = [];
      let peer = null;
      server.on("client", (client) => {
        peer = client.on("strictValidationFailure", ({ error }) => faults.push(error.message));
        client.handle(({ method, params }) => {
          statuses.push(params.status);
          return results[method] ?? {};
        });
      });
      const clock = { nowMs: Date.now };
      const charger = await connect(t, { origin: `ws://127.0.0.1:${http.address().port}`, clock }, version);
      assert.equal(await charger.tap(1, "TAG"), true);
      await charger.tick();
      await charger.unplug(1);
      if (version === "1.6") {
        await peer.call("ChangeConfiguration", { key: "ConnectionTimeOut", value: "1" });
        const configurationKey = [{ key: "ConnectionTimeOut", readonly: false, value: "1" }];
        assert.deepEqual(await peer.call("GetConfiguration", { key: ["ConnectionTimeOut", "B"] }), {
          configurationKey,
          unknownKey: ["B"],
        });
      } else {
        const address = { component: { name: "TxCtrlr" }, variable: { name: "EVConnectionTimeOut" } };
        await peer.call("SetVariables", { setVariableData: [{ ...address, attributeValue: "1" }] });
        const { getVariableResult } = await peer.call("GetVariables", { getVariableData: [address] });
        assert.equal(getVariableResult[0].attributeValue, "1");
      }
      const location = "https://files.example/2.0.bin";
      const now = new Date().toISOString();
      const commands =
        version === "1.6"
          ? {
              GetConfiguration: {},
              GetDiagnostics: { location },
              ReserveNow: { connectorId: 1, expiryDate: now, idTag: "TAG", reservationId: 1 },
              ChangeAvailability: { connectorId: 2, type: "Inoperative" },
              UpdateFirmware: { location, retrieveDate: now },
            }
          : {
              GetBaseReport: { requestId: 1, reportBase: "FullInventory" },
              SetDisplayMessage: {
                message: { id: 2, priority: "InFront", message: { format: "ASCII", content: "Hi" } },
              },
              GetDisplayMessages: { requestId: 2 },
              GetLog: { requestId: 3, logType: "DiagnosticsLog", log: { remoteLocation: location } },
              ReserveNow: { evseId: 1, expiryDateTime: now, idToken: { idToken: "TAG", type: "Central" }, id: 1 },
              ChangeAvailability: { evse: { id: 2 }, operationalStatus: "Inoperative" },
              UpdateFirmware: { requestId: 4, firmware: { location, retrieveDateTime: now } },
            };
      for (const [action, payload] of Object.entries({ GetLocalListVersion: {}, ...commands }))
        await peer.call(action, payload);
      await until(() => statuses.includes("Installed"));
      assert.deepEqual(faults, []);
    });
  });
}

test("in OCPP 2.1 a virtual charger stops by itself at its budget", async (t) => {
  const { start, pass, metered } = await setUp(t, "2.1");
  await start({ budget: { maxEnergyWh: 5000, maxSeconds: 3600 } });
  await pass(7200);
  assert.deepEqual([metered()[1].stopReason, register(metered()[1])], ["EnergyLimitReached", 6000]);
});

test("a restarted virtual charger does not reuse a transaction id", async (t) => {
  const central = await setUp(t, "2.0.1");
  await central.start();
  await central.charger.close();
  await (await connect(t, central, "2.0.1")).tap(1, "TAG");
  assert.equal(new Set(central.metered().map(({ transactionId }) => transactionId)).size, 2);
});

test("a virtual charger names the cause of a failure", async (t) => {
  const central = await setUp(t, "1.6");
  const { charger } = central;
  await assert.rejects(connect(t, central, "1.6", { password: "wrong" }), /CP could not connect.*401/);
  await assert.rejects(charger.plugIn(3, { energyWh: 1, durationSeconds: 1 }), /no connector 3/);
  await assert.rejects(charger.plugIn(1, { energyWh: 1.5, durationSeconds: 1 }), /energyWh must be whole/);
  await Promise.all([assert.rejects(charger.whenCharging(1), /was closed/), charger.close()]);
});
