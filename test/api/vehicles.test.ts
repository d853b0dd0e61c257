import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { describe, test } from "node:test";
import { stationKey } from "../../backend/contract/ids.ts";
import * as sdk from "../../backend/sdk/index.ts";
import { findSchedule } from "../../backend/store/vehicles/schedules.ts";
import { rowsXml, workbook } from "../../scripts/bench-files/workbook.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork(LOOPBACK);
const mac = () => randomBytes(6).toString("hex").toUpperCase();
const refused = (promise, message) => assert.rejects(promise, { message });

async function signedIn(account?, area = "customer") {
  const client = await sdk.signIn(net.client, account ?? (await net.driver(0)));
  return Object.assign((method, path, body?) => sdk.request(client, method, `/api/${area}${path}`, body), { client });
}

async function withVan(more = {}, account?) {
  const api = await signedIn(account);
  const van = await api("POST", "/vehicles", { name: "Van", batteryWh: 60_000, ...more });
  return { api, van, path: `/vehicles/${van.id}` };
}

async function withFundedVan(more) {
  const account = await net.driver();
  const made = await withVan(more, account);
  await sdk.topUpDeposit(made.api.client, account, { amount: chg(100), sessionCap: chg(30), dailyCap: chg(100) });
  await net.network.app.catchUp();
  return made;
}

describe("the registry", () => {
  test("a port or a tied card pays from the deposit, and the sessions outlive the vehicle", async () => {
    const address = mac();
    const { api, van, path } = await withFundedVan({ ports: [{ macAddress: address.replace(/.{4}\B/g, "$&.") }] });
    const card = await sdk.linkCard(api.client, { token: mac(), name: "Glove box" });
    await api("PATCH", path, { cardIds: [card.id] });
    const charger = await net.charger();
    for (const token of [`VID:${address}`, card.token]) {
      const charge = await charger.begin({ token });
      await net.advance(900);
      await charge.end(2000);
      assert.equal((await net.reaches((await api("GET", `${path}/sessions`)).items[0], "settled")).cost, `${chg(2)}`);
    }

    await api("PATCH", path, { name: "Old van" });
    await api("DELETE", path);
    await refused(api("GET", path), /no such vehicle/);
    const { items } = await api("GET", `${path}/sessions`);
    assert.deepEqual(
      items.map((it) => [it.vehicleId, it.vehicleName]),
      Array(2).fill([van.id, "Old van"]),
    );
    assert.equal((await charger.call("Authorize", { idTag: address })).idTagInfo.status, "Invalid");
    assert.deepEqual(await sdk.listCards(api.client), [card]);
    const owner = await signedIn(charger.station.owner, "owner");
    assert.doesNotMatch(JSON.stringify(await owner("GET", "/sessions")), /Old van/);
  });

  test("a MAC address belongs to one vehicle, and a refusal changes nothing", async () => {
    const ports = [{ macAddress: "a4-53-ee-0a-0b-0c", type: "CCS2" }];
    const { api, van, path } = await withVan({ ports, plate: "B-EV 100" });
    assert.deepEqual(van.ports, [{ macAddress: "A4:53:EE:0A:0B:0C", type: "CCS2", blocked: false }]);
    await refused(withVan({ ports }), /another wallet/);
    await refused(api("POST", "/vehicles", { name: "Twin", ports }), /belongs to your vehicle "Van"/);
    await refused(api("PATCH", path, { ports: [{ macAddress: "A4:53" }] }), /12 hex digits/);
    await refused(api("PATCH", path, { ports: [], smartCharging: { minimumPercent: 90 } }), /above the target/);
    await refused(api("PATCH", path, { batteryWh: null, smartCharging: { enabled: true } }), /battery's size/);
    assert.deepEqual((await api("GET", "/vehicles")).items, [van]);

    await api("POST", "/vehicles", { name: "bus" });
    for (const search of ["b-ev", "VAN", "a453ee0a0b0c"]) {
      assert.deepEqual((await api("GET", `/vehicles?search=${search}`)).items, [van]);
    }
    const { items, hasMore } = await api("GET", "/vehicles?limit=1");
    assert.deepEqual([items[0].name, hasMore], ["bus", true]);
  });

  test("a vehicle takes over a card with its MAC address, which stays blocked, and its driver is told", async () => {
    const { api, van, path } = await withVan();
    const { token } = await sdk.linkCard(api.client, { kind: "vehicle", token: mac(), name: "Car", blocked: true });
    const events = sdk.follow(api.client, "/api/events");
    await events.next();
    assert.equal((await api("PATCH", path, { ports: [{ macAddress: token }] })).ports[0].blocked, true);
    for await (const notices of events) if (notices.some(({ type, id }) => type === "vehicle" && id === van.id)) break;
  });
});

describe("a fleet's file", () => {
  const upload = (api, text, query = "") =>
    api("POST", `/vehicles/import${query}`, new Blob([text], { type: "text/csv" }));

  test("the template imports, but only once", async () => {
    const api = await signedIn();
    const template = await (await fetch(`${net.url}/api/customer/vehicles/import/template.csv`)).text();
    assert.deepEqual((await upload(api, template, "?dryRun=true")).faults, []);
    assert.deepEqual((await api("GET", "/vehicles")).items, []);
    await upload(api, template);
    const [{ batteryWh, maxAcPowerW, maxDcPowerW, ports }] = (await api("GET", "/vehicles")).items;
    assert.deepEqual([batteryWh, maxAcPowerW, maxDcPowerW, ports.length], [68_000, 11_000, 115_000, 1]);
    await refused(upload(api, template), /Line 2: "AB 123" is already among your vehicles/);
  });

  test("usual headings, units and spellings are read", async () => {
    const rows = ["Our fleet", "Make;Model;Licence plate;Capacity in Wh;AC;maxChargePowerkW;MAC 1;MAC 2;Colour"];
    rows.push(
      `Škoda;Enyaq;K-1;77.000;7,4;0.15 MW;"${mac()}, ${mac()}";VID:${mac()};red`,
      ";;K-2;5.8E+01 kWh;n/a;0;;;",
      "```",
    );
    const { vehicles, notes } = await upload(await signedIn(), Buffer.from(`\ufeff${rows.join("\r\n")}`, "utf16le"));
    assert.deepEqual(
      vehicles.map((it) => [it.name, it.model, it.batteryWh, it.maxAcPowerW, it.maxDcPowerW, it.ports.length]),
      [
        ["K-1", "Škoda Enyaq", 77_000, 7400, 150_000, 3],
        ["K-2", null, 58_000, null, null, 0],
      ],
    );
    assert.match(notes.join(), /"Colour"/);
  });

  test("a workbook imports under either media type", async () => {
    const file = workbook({
      sheets: {
        Fleet: rowsXml([
          ["Name", "Battery (kWh)"],
          ["Van", 1.234],
        ]),
      },
    });
    for (const type of ["application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "text/csv"]) {
      const { vehicles } = await (await signedIn())("POST", "/vehicles/import", new Blob([file], { type }));
      assert.deepEqual([vehicles[0].name, vehicles[0].batteryWh], ["Van", 1234]);
    }
  });

  test("one fault keeps every row out, and each is named by its line", async () => {
    const [api, address] = [await signedIn(), mac()];
    const file = `Name,Battery,MAC\nA,60,${address}\nB,60000,\nC,60,${address}\nD,1.200,\nE,60 kW,\nF,60,1E+11\n,60,\nA,1,`;
    const { faults } = await upload(api, file, "?dryRun=1");
    const causes = [/from 1 to 2000 kWh/, /vehicle "A"/, /two ways/, /number of kWh/, /MAC/, /neither/, /on line 2/];
    assert.deepEqual(
      faults.map(({ line, message }, at) => causes[at].test(message) && line),
      [3, 4, 5, 6, 7, 8, 9],
    );
    await refused(upload(api, file), /^Nothing was imported. Line 3: .* Line 9: /);
    assert.deepEqual([(await api("GET", "/vehicles")).items, await sdk.listCards(api.client)], [[], []]);

    await refused(upload(api, ""), /empty/);
    await refused(upload(api, "a,b\n1,2"), /no column "Name"/);
    await refused(upload(api, `Name\n${"Van\n".repeat(501)}`), /more than 500/);
    await refused(upload(api, "x".repeat(2 ** 20 + 1)), /too large/);
    await refused(api("POST", "/vehicles/import", {}), /text\/csv/);
  });

  test("a flood of files is refused", async () => {
    const api = await signedIn();
    const replies = await Promise.allSettled(Array.from({ length: 25 }, () => upload(api, "Name\nVan", "?dryRun=1")));
    assert.ok(replies.some(({ reason }) => reason?.code === "tooManyImports"));
  });
});

describe("the state of charge", () => {
  test("a charger's sample wins while it charges, then the newest value does, until it is stale", async () => {
    const address = mac();
    const { api, path } = await withFundedVan({ ports: [{ macAddress: address }] });
    const told = ({ stateOfCharge: { percent, source, stale } }) => [percent, source, stale];
    const estimate = async (percent) => told(await api("PUT", `${path}/state-of-charge`, { percent }));
    assert.deepEqual(await estimate(30), [30, "driver", false]);

    const charger = await net.charger();
    const { transactionId, end } = await charger.begin({ token: address });
    await net.advance(60);
    const sampledValue = [{ value: "100" }, { value: "41", measurand: "SoC", unit: "Percent" }];
    await charger.call("MeterValues", {
      connectorId: 1,
      transactionId,
      meterValue: [{ timestamp: net.now(), sampledValue }],
    });
    assert.deepEqual(await estimate(10), [41, "charger", false]);
    await end(100);
    await net.advance(60);
    assert.deepEqual(await estimate(35), [35, "driver", false]);
    await net.advance(12 * 3600 + 1);
    assert.deepEqual(told(await api("GET", path)), [35, "driver", true]);
  });

  test("an endpoint is read with its secret, which is never shown or sent elsewhere", async (t) => {
    const car = await startListener(t, (response) => response.end('{"cars":[{"level":"0.62"}]}'));
    const other = await startListener(t);
    const { api, path } = await withVan();
    const wanted = { url: car.url, path: "$.cars[0].level", unit: "fraction", header: { name: "X-Key" } };
    const saved = await api("PUT", `${path}/charge-endpoint`, { ...wanted, header: { name: "X-Key", value: "hush" } });
    assert.deepEqual([saved.stateOfCharge.percent, saved.stateOfCharge.source], [62, "endpoint"]);
    assert.doesNotMatch(JSON.stringify(saved), /hush/);
    assert.deepEqual(await api("POST", `${path}/charge-endpoint/test`, wanted), { percent: 62, failure: null });
    await api("POST", `${path}/charge-endpoint/refresh`);
    assert.deepEqual(
      car.requests.map(({ headers }) => headers["x-key"]),
      ["hush", "hush"],
    );
    await refused(
      api("POST", `${path}/charge-endpoint/test`, { ...wanted, url: other.url }),
      /only for the same server/,
    );
    await refused(api("PUT", `${path}/charge-endpoint`, { url: "car" }), /http or https/);
    assert.equal(other.connections, 0);

    for (const [status, body, failure] of [
      [401, "hush", /Check the secret header/],
      [302, "", /redirects/],
      [200, "<html>", /not JSON/],
      [200, '{"cars":[]}', /has no "0"/],
      [200, '{"cars":[{"level":null}]}', /no number/],
      [200, '{"cars":[{"level":62}]}', /not from 0 to 1\./],
      [200, " ".repeat(70_000), /longer than/],
    ]) {
      car.answer = (response) => response.writeHead(status).end(body);
      await net.advance(61);
      const { chargeEndpoint, stateOfCharge } = await api("POST", `${path}/charge-endpoint/refresh`);
      assert.match(chargeEndpoint.failure, failure);
      assert.deepEqual(stateOfCharge, saved.stateOfCharge);
    }
    assert.equal((await api("DELETE", `${path}/charge-endpoint`)).chargeEndpoint, null);
  });
});

const stay = (day, more = {}) => ({
  kind: "stay",
  targetPercent: 80,
  timeZone: "Europe/Berlin",
  arrival: `2090-01-0${day}T18:00`,
  departure: `2090-01-0${day + 1}T07:00`,
  ...more,
});

describe("schedules", () => {
  test("the next is found, and its due time follows each change", async () => {
    const { api, van, path } = await withVan();
    assert.equal(await api("GET", `${path}/schedules/next`), null);
    const [late, early] = (await api("POST", `${path}/schedules`, { schedules: [stay(5), stay(2)] })).schedules;
    assert.deepEqual(early.next, { startsAt: "2090-01-02T17:00:00.000Z", endsAt: "2090-01-03T06:00:00.000Z" });
    assert.deepEqual((await api("GET", `/schedules?vehicleId=${van.id}`)).items, [early, late]);
    assert.deepEqual(await api("GET", `${path}/schedules/next`), early);

    const due = async (changes) => {
      await api("PATCH", `/schedules/${early.id}`, changes);
      return (await findSchedule(net.network.app.services.store.db, early.id)).dueAtMs;
    };
    assert.equal(await due({ arrival: "2090-01-02T20:00" }), Date.parse("2090-01-02T19:00Z"));
    assert.equal(await due({ enabled: false }), null);
    assert.deepEqual(await api("GET", `${path}/schedules/next`), late);
    await refused(due({ start: "2090-01-02T20:00" }), /start/);
    await refused(due({ rule: "FREQ=DAILY;UNTIL=20900230" }), /no date/);
    await api("DELETE", path);
    assert.deepEqual((await api("GET", "/schedules")).items, []);
  });

  test("replacing keeps the past and the ids of equal departures, and is all or nothing", async () => {
    const { api, path } = await withVan();
    const post = (schedules, replaceFutureSchedules?) =>
      api("POST", `${path}/schedules`, { schedules, replaceFutureSchedules });
    const inSeconds = (seconds) =>
      `${new Date(net.network.clock.nowMs() + seconds * 1000).toISOString().slice(0, 19)}Z`;
    const brief = stay(1, { arrival: inSeconds(-60), departure: inSeconds(600) });
    const [past, kept, dropped] = (await post([brief, stay(2), stay(3)])).schedules;
    await net.advance(601);
    await refused(post([stay(4), stay(5, { departure: "2090-01-01T00:00" })], true), /after the arrival/);
    await refused(post([brief]), /has passed/);

    const same = stay(2, { departure: "2090-01-03T06:00:00Z", targetPercent: 95 });
    const { schedules, removedIds } = await post([same, stay(6)], true);
    assert.deepEqual([schedules[0].id, schedules[0].targetPercent, removedIds], [kept.id, 95, [dropped.id]]);
    assert.deepEqual(
      new Set((await api("GET", "/schedules")).items.map(({ id }) => id)),
      new Set([kept.id, schedules[1].id, past.id]),
    );

    await post(Array(98).fill(stay(7)));
    await refused(api("GET", `/schedules/${past.id}`), /no such schedule/);
    await refused(post([stay(8)]), /can have 100 schedules/);
  });
});

test("a location shows on its stations, tells its owner of visits but not visitors, and loses a station that is sold", async () => {
  const charger = await net.charger();
  const owner = await signedIn(charger.station.owner, "owner");
  const place = { name: "Depot", address: "Quay 1", latitude: 52.5, longitude: 13.4, timeZone: "Europe/Berlin" };
  const yard = await owner("POST", "/locations", { name: "Yard", stationIds: [charger.id] });
  const { id } = await owner("POST", "/locations", { ...place, powerLimitW: 50_000, stationIds: [charger.id] });
  const shown = async () => (await sdk.getStation(net.client, charger.id)).location;
  assert.deepEqual([await shown(), (await owner("GET", `/locations/${yard.id}`)).stations], [{ id, ...place }, []]);
  await refused(owner("PATCH", `/locations/${id}`, { latitude: null }), /both the latitude/);

  const { api, van } = await withVan();
  await sdk.request(api.client, "PATCH", "/api/profile", { timeZone: "Asia/Tokyo" });
  const start = {
    kind: "start",
    start: "2090-01-01T23:00",
    rule: "FREQ=DAILY",
    stationId: charger.id,
    spendingLimit: "5",
  };
  await refused(api("POST", "/schedules", { ...start, connectorId: 3 }), /no connector 3/);
  await api("POST", "/schedules", { ...start, connectorId: 2 });
  const there = await api("POST", "/schedules", stay(2, { vehicleId: van.id, locationId: id }));
  await api("POST", "/schedules", stay(3, { vehicleId: van.id }));
  assert.equal((await api("GET", `/schedules?locationId=${id}`)).items.length, 2);
  const startsAt = "2090-01-01T14:00:00.000Z";
  assert.deepEqual((await owner("GET", `/locations/${id}/schedules`)).items, [
    { kind: "start", startsAt, endsAt: startsAt, repeats: true, stationId: charger.id, connectorId: 2 },
    { kind: "stay", ...there.next, repeats: false, stationId: null, connectorId: null },
  ]);

  const [seller, buyer, key] = [charger.station.owner, await net.driver(0), stationKey(charger.id)];
  for (const [from, to] of [
    [seller, buyer],
    [buyer, seller],
  ]) {
    await net.send(from, "transferStation", key, to.address);
    await net.send(to, "acceptStation", key);
    await eventually(async () => (await sdk.getStation(net.client, charger.id)).owner === to.address);
    assert.equal(await shown(), null);
  }
  await owner("DELETE", `/locations/${id}`);
  assert.equal((await api("GET", `/schedules/${there.id}`)).locationId, null);
});
