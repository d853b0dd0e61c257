import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { request, stopSession } from "../../../backend/sdk/index.ts";
import { backUp, restore } from "../../../backend/server/backup.ts";
import { cardHolder } from "../../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
let { databaseUrl } = net;
let backups = 0;

/** Backs the database up now, and gives the means to go back to that. */
async function backUpNow() {
  const file = join(net.directory, `backup-${++backups}`);
  await backUp(databaseUrl, file);
  return async (charger) => {
    databaseUrl = `${file}.sqlite`;
    await net.network.restart(() => restore(file, databaseUrl), { databaseUrl });
    await net.network.app.catchUp();
    await charger.reconnect();
  };
}

for (const version of ["1.6", "2.0.1"]) {
  test(`after a restore, the next driver's charge in OCPP ${version} is not billed to the session in the backup`, async () => {
    const [first, next] = [await cardHolder(net, 100, 100, 100), await cardHolder(net, 100, 100, 100)];
    const charger = await net.charger({ version });
    const earlier = await charger.begin({ token: first.token }, 1000);
    await net.advance(900);
    await earlier.sample(5000);
    const [session] = await first.sessions();
    const goBack = await backUpNow();

    // Its stop is lost, so nothing on the chain tells of its end.
    await net.advance(900);
    await charger.status(1, "Available");
    const later = await charger.begin({ token: next.token }, 6000);
    await goBack(charger);
    for (const registerWh of [16_000, 26_000, 39_000]) await net.advance(2400).then(() => later.sample(registerWh));
    await eventually(() => charger.stops.includes(later.transactionId), "a stop of the charge that nobody pays for");
    await later.end(39_000);
    await charger.status(1, "Available");
    for (const seconds of [3600, 25 * 3600]) await net.advance(seconds);
    assert.equal((await net.reaches(session, "settled")).cost, String(chg(4)));
  });

  test(`a charge in OCPP ${version} that began after the backup is found by the owner's stop`, async () => {
    const charger = await net.charger({ version });
    const goBack = await backUpNow();
    const charge = await charger.begin((await net.pay(charger, { prepayment: 10 })).start, 1000);
    await net.advance(600);
    await goBack(charger);
    await charge.sample(3000);
    await net.command(charger, "stop", { connectorId: 1 });
    await eventually(() => charger.stops.includes(charge.transactionId), "a remote stop");
  });

  test(`a start in OCPP ${version} that was obeyed as the server went down for six minutes is billed`, async () => {
    const charger = await net.charger({ version });
    const paid = await net.pay(charger);
    await net.network.restart(() => net.network.clock.advance(360), { databaseUrl });
    await net.network.app.catchUp();
    await net.advance(30);
    await charger.reconnect();
    const charge = await charger.begin(paid.start, 1000);
    assert.equal(charge.verdict, "Accepted");
    await net.advance(1800);
    await charge.end(8000);
    assert.equal((await net.reaches(paid, "settled")).cost, String(chg(7)));
  });
}

test("an order whose charger stays out of reach is refunded when its driver calls it off, or else after a day", async () => {
  const charger = await net.charger();
  const [calledOff, left] = [await net.pay(charger), await net.pay(charger, { connectorId: 2 })];
  await charger.close();
  await eventually(() => !net.network.app.services.chargers.isOnline(charger.id));
  await net.advance(3600);
  await net.reaches(calledOff, "starting");
  await stopSession(calledOff.bearer, calledOff.id);
  await net.reaches(calledOff, "cancelled");
  await net.advance(23 * 3600);
  assert.equal((await net.reaches(left, "cancelled")).refund, String(chg(100)));
});

test("the free plug of a twin outlet does not end the charge on the other, and the owner's stop finds it", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 1000);
  await charger.reconnect();
  await charger.call("StatusNotification", {
    timestamp: net.now(),
    connectorStatus: "Available",
    evseId: 1,
    connectorId: 2,
  });
  await net.advance(3600);
  await net.reaches(paid, "charging");
  await net.command(charger, "stop", { connectorId: 1 });
  await eventually(() => charger.stops.includes(charge.transactionId), "a remote stop");
});

/** Schedules a start on connector 1, and gives the means to read how that went. */
async function scheduleStart({ client }, { id: stationId }, inSeconds) {
  const start = new Date(net.network.clock.nowMs() + inSeconds * 1000).toISOString().replace(/\.\d+/, "");
  const schedule = { kind: "start", start, stationId, connectorId: 1, spendingLimit: `${chg(5)}` };
  const { id } = await request(client, "POST", "/api/customer/schedules", schedule);
  return async () => (await request(client, "GET", `/api/customer/schedules/${id}`)).lastStart;
}

test("a schedule that fell due after the backup does not start again after the restore, and a later one starts", async () => {
  const [driver, charger] = [await cardHolder(net), await net.charger()];
  const [fired, later] = [await scheduleStart(driver, charger, 60), await scheduleStart(driver, charger, 7200)];
  const goBack = await backUpNow();
  await net.advance(61);
  await (await charger.begin(await eventually(() => charger.starts[0]))).end(0);
  await net.advance(600);
  await goBack(charger);
  assert.match((await fired()).failureReason.detail, /restored from a backup/);
  await net.advance(6600);
  await eventually(() => charger.starts.length === 2);
  assert.equal((await later()).state, "pending");
});

test("after a restore, a schedule does not start the car of someone whom only the chain remembers", async () => {
  const [driver, stranger, charger] = [await cardHolder(net), await cardHolder(net), await net.charger()];
  const lastStart = await scheduleStart(driver, charger, 7200);
  const goBack = await backUpNow();
  const charge = await charger.begin(stranger);
  await net.advance(600);
  await charge.end(1000);
  await net.reaches((await stranger.sessions())[0], "settled");
  await goBack(charger);
  await charger.status(1, "Preparing");
  await net.advance(7200);
  assert.equal((await eventually(lastStart)).failureReason.code, "connectorBusy");
});

test("idle time after a backup is held and left out, since the owner's stop may have been lost with the restore", async () => {
  const charger = await net.charger({ tariff: { perKwh: chg(1), idlePerMinute: chg(1) } });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await charge.sample(3000);
  const goBack = await backUpNow();
  await net.command(charger, "stop", { connectorId: 1 });
  await goBack(charger);
  await charger.status(1, "Finishing");
  await net.advance(1200);
  await charge.end(3000);
  const { cost, holdReasons } = await net.reaches(paid, "held");
  assert.deepEqual([cost, holdReasons.map(({ code }) => code)], [String(chg(3)), ["unclearTime"]]);
});

test("a scheduled charge that came and went while its charger was out of reach is billed, though `Available` comes first", async () => {
  const [driver, charger] = [await cardHolder(net), await net.charger()];
  await charger.status(1, "Preparing");
  await scheduleStart(driver, charger, 60);
  await net.advance(61);
  const { token } = await eventually(() => charger.starts[0]);
  const start = { connectorId: 1, idTag: token, meterStart: 0, timestamp: net.now() };
  await charger.close();
  await eventually(() => !net.network.app.services.chargers.isOnline(charger.id));
  await net.advance(600);
  const stop = { meterStop: 2000, timestamp: net.now() };
  await charger.reconnect();
  await charger.status(1, "Available");
  const { transactionId } = await charger.call("StartTransaction", start);
  await charger.call("StopTransaction", { transactionId, ...stop });
  assert.equal((await net.reaches((await driver.sessions())[0], "settled")).cost, String(chg(2)));
});

test("after a restore, a stop with no id is not given to the one session that is remembered", async () => {
  const [known, forgotten, charger] = [await cardHolder(net), await cardHolder(net), await net.charger()];
  const charge = await charger.begin(known);
  const goBack = await backUpNow();
  await charger.begin({ token: forgotten.token, connectorId: 2 });
  await net.advance(1800);
  await goBack(charger);
  await charge.sample(1000);
  await charger.call("StopTransaction", { transactionId: -1, meterStop: 9000, timestamp: net.now() });
  await charger.status(2, "Available");
  await charger.call("StopTransaction", { transactionId: -1, meterStop: 9000, timestamp: net.now() });
  await net.advance(61);
  await charge.end(1000, { transactionId: -1 });
  assert.equal((await net.reaches((await known.sessions())[0], "settled")).cost, String(chg(1)));
});

test("an id that is used again after a power cut is not the old session's, though a restore has lost its start", async () => {
  const [first, next, charger] = [
    await cardHolder(net),
    await cardHolder(net),
    await net.charger({ version: "2.0.1" }),
  ];
  const earlier = await charger.begin(first);
  await net.advance(600);
  await earlier.sample(2000);
  await charger.boot();
  const goBack = await backUpNow();
  await net.advance(400);
  charger.transactions = 0;
  const later = await charger.begin(next, 2000);
  for (const registerWh of [3000, 4000]) await net.advance(300).then(() => later.sample(registerWh));
  await goBack(charger);
  await net.advance(300);
  await later.sample(5000);
  await later.end(5000);
  assert.equal((await net.reaches((await first.sessions())[0], "held")).energyWh, 2000);
});

for (const [what, registerWh, hasToken] of [
  ["a lifetime register", 640_000, false],
  ["its token", 0, true],
]) {
  test(`after a restore, a stop with no id still ends the session that ${what} shows`, async () => {
    const [driver, charger] = [await cardHolder(net), await net.charger()];
    await (await backUpNow())(charger);
    const charge = await charger.begin(driver, registerWh);
    await net.advance(1800);
    await charge.end(registerWh + 8000, { transactionId: -1, ...(hasToken && { idTag: driver.token }) });
    assert.equal((await net.reaches((await driver.sessions())[0], "settled")).cost, String(chg(8)));
  });
}

test("a stop with no id that is made long after the connector was seen empty is not the earlier session's", async () => {
  const [driver, charger] = [await cardHolder(net), await net.charger()];
  const charge = await charger.begin(driver, 500_000);
  await net.advance(600);
  await charge.sample(502_000);
  await charger.status(1, "Available");
  await net.advance(1800);
  await charge.end(508_000, { transactionId: -1 });
  assert.equal((await net.reaches((await driver.sessions())[0], "held")).energyWh, 2000);
});

test("a refused charge whose stop is lost is shown to its owner, though no reading came", async () => {
  const charger = await net.charger();
  await charger.begin({ token: "0BADCAFE" }, 1000);
  await net.advance(120);
  await charger.status(1, "Available");
  await net.advance(660);
  const [shown] = (await net.admin(`/sessions?stationId=${charger.id}`)).items;
  assert.match(shown.cancelReason, /stop never came/);
});

test("a restore skips session numbers once, however many sessions it finds on the chain", async () => {
  const chargers = [await net.charger(), await net.charger(), await net.charger()];
  const goBack = await backUpNow();
  for (const charger of chargers) await net.pay(charger);
  await goBack(chargers[0]);
  const ids = chargers.map(({ id }) => id);
  const sessions = net.network.app.services.store.db
    .selectFrom("sessions")
    .select("number")
    .where("stationId", "in", ids);
  const numbers = (await sessions.orderBy("number").execute()).map(({ number }) => number);
  assert.deepEqual(numbers, [numbers[0], numbers[0] + 1, numbers[0] + 2]);
});

for (const when of ["before", "after"]) {
  test(`an order that was made ${when} the backup and then called off starts nobody's charge after the restore`, async () => {
    const charger = await net.charger();
    const early = when === "before" ? await net.pay(charger) : undefined;
    const goBack = await backUpNow();
    const paid = early ?? (await net.pay(charger));
    await stopSession(paid.bearer, paid.id);
    await net.advance(60);
    await goBack(charger);
    await net.advance(31);
    assert.equal((await charger.begin(paid.start)).verdict, "Invalid");
    assert.equal(charger.starts.length, 1);
    await eventually(async () => (await net.balanceOf(paid.driver)) === chg(1000), "the refund");
  });
}

test("a cable's transaction that a restore leaves without its stop is shown, since a charge may have followed", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  await charger.begin({});
  const goBack = await backUpNow();
  await net.advance(1800);
  await goBack(charger);
  await charger.status(1, "Available");
  await net.advance(660);
  assert.match((await net.admin(`/sessions?stationId=${charger.id}`)).items[0].cancelReason, /stop never came/);
});

test("an id that is used again at another outlet is not the old session's, though a restore has lost the boot", async () => {
  const [first, next, charger] = [
    await cardHolder(net),
    await cardHolder(net),
    await net.charger({ version: "2.0.1" }),
  ];
  await charger.begin(first, 1000);
  const goBack = await backUpNow();
  await net.advance(1800);
  await charger.boot();
  charger.transactions = 0;
  const later = await charger.begin({ token: next.token, connectorId: 2 }, 2000);
  await net.advance(600);
  await goBack(charger);
  await later.sample(3000, { evse: { id: 2, connectorId: 1 } });
  await net.advance(600);
  await later.end(4000);
  const { items } = await net.admin(`/sessions?stationId=${charger.id}`);
  assert.deepEqual(
    items.map(({ status, connectorId, energyWh }) => [status, connectorId, energyWh]),
    [
      ["unfunded", 2, 1000],
      ["held", 1, 0],
    ],
  );
});

test("after a restore, a stop with no id is not given to a session that the next charge may have replaced", async () => {
  const [earlier, later, charger] = [await cardHolder(net), await cardHolder(net), await net.charger()];
  const charge = await charger.begin(earlier, 900_000);
  await net.advance(600);
  await charge.sample(902_000);
  const goBack = await backUpNow();
  await charger.begin(later, 902_000);
  await net.advance(1800);
  await goBack(charger);
  await charger.call("StopTransaction", { transactionId: -1, meterStop: 909_000, timestamp: net.now() });
  await charger.status(1, "Available");
  await net.advance(900);
  assert.equal((await net.reaches((await earlier.sessions())[0], "held")).energyWh, 2000);
});

for (const [story, missedEvents, energyWh] of [
  ["lost its power, and gave the id to the next charge", 1, 200],
  ["charged on offline", 30, 3300],
]) {
  test(`a charger that was silent at the backup ${story}`, async () => {
    const [holder, charger] = [await cardHolder(net), await net.charger({ version: "2.0.1" })];
    const charge = await charger.begin(holder, 0);
    for (const registerWh of [100, 200]) await net.advance(60).then(() => charge.sample(registerWh));
    await net.advance(900);
    await (await net.charger()).begin({ token: "ANOTHER" });
    const goBack = await backUpNow();
    await net.advance(900);
    await goBack(charger);
    await charge.sample(3300, { seqNo: 3 + missedEvents });
    assert.equal((await holder.sessions())[0].energyWh, energyWh);
  });
}

for (const version of ["1.6", "2.0.1"]) {
  test(`after a restore, an OCPP ${version} connector in use is asked for a reading until one names its charge`, async () => {
    const charger = await net.charger({ version });
    charger.answers.TriggerMessage = { status: "Accepted" };
    const goBack = await backUpNow();
    const charge = await charger.begin(await cardHolder(net), 1000);
    await goBack(charger);
    await charger.status(1, charger.is16 ? "Charging" : "Occupied");
    await charger.status(2, "Available");
    const asked = () =>
      charger
        .received("TriggerMessage")
        .filter(({ requestedMessage }) => /MeterValues|Transaction/.test(requestedMessage))
        .map(({ connectorId, evse }) => connectorId ?? evse.id);
    await eventually(() => net.advance(20).then(() => asked().length >= 2), "a second request");
    assert.deepEqual(new Set(asked()), new Set([1]));
    await charge.end(1000);
  });
}

test("a lost charge that ignores its stop and does not name its outlet is looked for at each one in use", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  charger.answers.ChangeAvailability = { status: "Accepted" };
  const goBack = await backUpNow();
  const charge = await charger.begin({ token: (await cardHolder(net)).token, connectorId: 2 }, 1000);
  await goBack(charger);
  for (const connectorId of [1, 2]) await charger.status(connectorId, "Occupied");
  const sent = (status) =>
    charger.received("ChangeAvailability").flatMap((call) => (call.operationalStatus === status ? call.evse.id : []));
  let registerWh = 1000;
  await eventually(async () => {
    await net.advance(60);
    registerWh += 200;
    await charge.sample(registerWh, { evse: undefined });
    return sent("Inoperative").length === 2;
  }, "both closures");
  await charge.end(registerWh, { evse: undefined });
  await eventually(() => net.advance(5).then(() => sent("Operative").length === 2), "the end of both");
  assert.deepEqual(
    [sent("Inoperative"), sent("Operative")],
    [
      [1, 2],
      [1, 2],
    ],
  );
});

test("two readings close together before the backup do not make an ordinary gap look like a power cut", async () => {
  const [holder, charger] = [await cardHolder(net), await net.charger({ version: "2.0.1" })];
  const charge = await charger.begin(holder, 0);
  await net.advance(60).then(() => charge.sample(180));
  await net.advance(5).then(() => charge.sample(195));
  await net.advance(30);
  await (await net.charger()).begin({ token: "ANOTHER" });
  const goBack = await backUpNow();
  for (const registerWh of [400, 600, 800]) await net.advance(60).then(() => charge.sample(registerWh));
  await goBack(charger);
  await charge.sample(900);
  assert.equal((await holder.sessions())[0].energyWh, 900);
});

test("two lost charges that ignore every move close one connector each, and end in a reset of the whole", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  Object.assign(charger.answers, { ChangeAvailability: { status: "Scheduled" }, Reset: { status: "Accepted" } });
  const goBack = await backUpNow();
  const charges = [];
  for (const connectorId of [1, 2]) charges.push(await charger.begin({ ...(await cardHolder(net)), connectorId }));
  await goBack(charger);
  for (const connectorId of [1, 2]) await charger.status(connectorId, "Occupied");
  let registerWh = 0;
  await eventually(async () => {
    await net.advance(60);
    registerWh += 200;
    for (const charge of charges) await charge.sample(registerWh);
    return charger.received("Reset").some(({ evseId }) => evseId === undefined);
  }, "a reset of the whole charger");
  assert.deepEqual(
    charger.received("ChangeAvailability").map(({ evse }) => evse.id),
    [1, 2],
  );
});
