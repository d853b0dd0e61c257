import assert from "node:assert/strict";
import { createPublicKey, verify } from "node:crypto";
import { test } from "node:test";
import { request, signIn } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { startPushService } from "../support/push.ts";
import { OFF_PEAK, smartCharging } from "../support/smart-charging.ts";

const net = await startNetwork(LOOPBACK);
const { catchUp, services } = net.network.app;

async function listen(t, client, muted = []) {
  const browser = await startPushService(t);
  await request(client, "PUT", "/api/push-subscriptions", { ...browser.subscription, muted });
  return browser;
}
async function heard(browser) {
  await catchUp();
  return browser.titles();
}
async function disconnect(charger) {
  await charger.close();
  await eventually(() => !services.chargers.isOnline(charger.id));
  await eventually(() =>
    services.store.db
      .selectFrom("pushNotices")
      .selectAll()
      .where("subjectId", "=", charger.id)
      .where("kind", "=", "chargerOffline")
      .where("dueAtMs", "is not", null)
      .executeTakeFirst(),
  );
}

test("a driver with no sign-in is told of the end, in a message that only their browser reads and our key signs", async (t) => {
  const charger = await net.charger({ name: "Quay" });
  const paid = await net.pay(charger);
  const browser = await startPushService(t);
  await request(paid.bearer, "PUT", `/api/customer/sessions/${paid.id}/push-subscription`, browser.subscription);
  // The same browser follows the wallet too, and is still told only once.
  await request(await signIn(net.client, paid.driver), "PUT", "/api/push-subscriptions", browser.subscription);
  const charge = await charger.begin(paid.start);
  await net.advance(900);
  await charge.end(2500);
  await net.reaches(paid, "settled");
  await catchUp();
  const [{ title, body, path }, ...more] = browser.messages();
  assert.deepEqual(
    [title, body, path, more],
    ["Your charge at Quay has ended", "2.5 kWh for 2.5 CHG.", `/sessions/${paid.id}`, []],
  );

  const [, token, key] = /^vapid t=(\S+), k=(\S+)$/.exec(browser.listener.requests[0].headers.authorization);
  assert.equal(key, (await request(net.client, "GET", "/api/push-key")).publicKey);
  const point = Buffer.from(key, "base64url");
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((part) => part.toString("base64url"));
  const publicKey = createPublicKey({ format: "jwk", key: { kty: "EC", crv: "P-256", x, y } });
  const [head, claims, signature] = token.split(".");
  assert.ok(
    verify(
      "sha256",
      Buffer.from(`${head}.${claims}`),
      { key: publicKey, dsaEncoding: "ieee-p1363" },
      Buffer.from(signature, "base64url"),
    ),
  );
});

test("a charge that is cut off says why", async (t) => {
  const charger = await net.charger({ name: "Mill" });
  const paid = await net.pay(charger, { prepayment: 5 });
  const browser = await listen(t, await signIn(net.client, paid.driver));
  const charge = await charger.begin(paid.start);
  await net.advance(900);
  await charge.sample(4990);
  await eventually(() => charger.stops[0]);
  await charge.end(4995);
  await net.reaches(paid, "settled");
  assert.deepEqual(await heard(browser), ["Your charge at Mill was cut off"]);
  assert.match(browser.messages()[0].body, /^It had nearly used what it may spend/);
});

test("idle fees are announced ten minutes ahead, once for each pause, and not while the car charges", async (t) => {
  const charger = await net.charger({ tariff: { perKwh: chg(1), idlePerMinute: chg(0.1), idleGraceSeconds: 1800 } });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  const browser = await listen(t, await signIn(net.client, paid.driver), ["chargeEnded"]);
  async function chargeTo(registerWh) {
    await charger.status(1, "Charging");
    await net.advance(3000);
    await charge.sample(registerWh);
    await charger.status(1, "SuspendedEV");
  }
  await chargeTo(9000);
  const titles = [];
  for (const seconds of [600, 500, 130, 600]) {
    await net.advance(seconds);
    titles.push((await heard(browser)).join());
  }
  assert.deepEqual(titles, ["", "", "Idle fees begin in 10 min", "Idle fees begin in 10 min"]);
  await chargeTo(18_000);
  await net.advance(120);
  assert.deepEqual((await heard(browser)).slice(1), ["Idle fees have begun"]);
});

test("a driver hears that the car is full while it is still plugged in, and not of a short pause", async (t) => {
  const charger = await net.charger({ name: "Pier" });
  const paid = await net.pay(charger);
  const browser = await listen(t, await signIn(net.client, paid.driver));
  const charge = await charger.begin(paid.start);
  await net.advance(3000);
  await charge.sample(9000);
  await charger.status(1, "SuspendedEV");
  await net.advance(120);
  assert.deepEqual(await heard(browser), []);
  for (const seconds of [240, 3600]) await net.advance(seconds);
  assert.deepEqual(await heard(browser), ["Your car has stopped charging at Pier"]);
});

test("a cut-off is told at once by a charger that keeps its transaction open", async (t) => {
  const charger = await net.charger({ name: "Lock", version: "2.0.1" });
  const paid = await net.pay(charger, { prepayment: 5 });
  const browser = await listen(t, await signIn(net.client, paid.driver));
  const { sample, transactionId } = await charger.begin(paid.start);
  await net.advance(900);
  await sample(4990);
  await eventually(() => charger.stops[0]);
  await sample(4995, { triggerReason: "RemoteStop", transactionInfo: { transactionId, chargingState: "EVConnected" } });
  await net.advance(61);
  assert.deepEqual(await heard(browser), ["Your charge at Lock was cut off"]);
});

test("a browser follows one wallet: the last that turned it on", async (t) => {
  const [first, second] = [
    await signIn(net.client, await net.driver(0)),
    await signIn(net.client, await net.driver(0)),
  ];
  await request(second, "PUT", "/api/push-subscriptions", (await listen(t, first)).subscription);
  assert.deepEqual((await request(first, "GET", "/api/push-subscriptions")).items, []);
});

test("an owner and their staff hear of a fault, a hold and a lasting outage, unless they have turned that off", async (t) => {
  const charger = await net.charger({ name: "Yard" });
  const owner = await signIn(net.client, charger.station.owner);
  const account = await net.driver(0);
  const clerk = await signIn(net.client, account);
  await request(owner, "PUT", `/api/owner/staff/${account.address}`, { name: "Clerk", role: "view" });
  await request(clerk, "PUT", `/api/profile/employers/${charger.station.owner.address}`);
  const [owners, clerks] = [await listen(t, owner), await listen(t, clerk, ["chargerFaulted", "sessionHeld"])];

  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 5000);
  await net.advance(900);
  await charge.end(0);
  await net.reaches(paid, "held");
  await catchUp();
  await charger.status(2, "Faulted");
  assert.deepEqual(await heard(owners), ["A session at Yard is held", "Yard has a fault"]);

  await disconnect(charger);
  await net.advance(200);
  await charger.reconnect();
  await net.advance(200);
  assert.deepEqual(await heard(clerks), []);
  await disconnect(charger);
  await net.advance(301);
  assert.deepEqual(await heard(clerks), ["Yard is offline"]);
  assert.equal(owners.titles().at(-1), "Yard is offline");

  // A second outage within the hour waits, and is not lost.
  await charger.reconnect();
  await disconnect(charger);
  await net.advance(600);
  assert.equal((await heard(clerks)).length, 1);
  await net.advance(3001);
  assert.equal((await heard(clerks)).length, 2);
});

test("an owner hears what became of a request. A failed message is sent again, and a browser that has gone is dropped", async (t) => {
  const owner = await signIn(net.client, await net.driver(0));
  const [busy, gone, fine] = [await listen(t, owner), await listen(t, owner), await listen(t, owner)];
  busy.listener.answer = (response) => response.writeHead(busy.listener.requests.length === 1 ? 503 : 201).end();
  gone.listener.answer = (response) => response.writeHead(410).end();
  const wanted = { stationId: "NEW-1", name: "Barn", ratedPowerW: 11_000, timeZone: "UTC", tariff: {} };
  const { id } = await request(owner, "POST", "/api/owner/admissions", wanted);
  await request(await signIn(net.client, devAccount("registrar")), "POST", `/api/admin/admissions/${id}/decline`, {
    reason: "No",
  });
  await catchUp();
  await net.advance(60);
  await net.advance(600);
  assert.deepEqual(
    [busy, gone, fine].map(({ titles }) => titles().length),
    [2, 1, 1],
  );
  assert.deepEqual(fine.titles(), ["Barn was declined"]);
  assert.equal((await request(owner, "GET", "/api/push-subscriptions")).items.length, 2);
});

test("a plan that will be late is told to its driver's browser and webhook, and vehicles to no other webhook", async (t) => {
  const { driver: newDriver, vehicle: newVehicle, until } = smartCharging(net);
  const charger = await net.virtualCharger({ version: "2.0.1", tariff: OFF_PEAK });
  const driver = await newDriver();
  const browser = await listen(t, driver);
  const [own, operators] = [await startListener(t), await startListener(t)];
  await request(driver, "POST", "/api/webhooks", { url: own.url });
  await net.admin("/webhooks", { url: operators.url });
  const types = ({ requests }) =>
    requests.map(({ body }) => JSON.parse(body).type).filter((type) => /^(vehicle|plan)/.test(type));

  await until("06:00");
  const vehicle = await newVehicle(driver, { name: "Van" });
  await vehicle.plugInto(charger, 30);
  await vehicle.shows(({ plan }) => plan?.shortfall);
  assert.deepEqual(await heard(browser), ["Van will miss its deadline"]);
  await vehicle.call("PATCH", "", { plate: "B 1" });
  await vehicle.call("DELETE");
  await eventually(() => types(own).includes("vehicle.deleted"));
  assert.deepEqual(
    [...new Set(types(own))],
    ["vehicle.created", "plan.changed", "plan.late", "vehicle.changed", "vehicle.deleted"],
  );
  assert.deepEqual(types(operators), []);
});

test("a subscription with keys that no browser gives, or an address that is not the web's, is refused", async (t) => {
  const client = await signIn(net.client, await net.driver(0));
  const { subscription } = await startPushService(t);
  const put = (changes) => request(client, "PUT", "/api/push-subscriptions", { ...subscription, ...changes });
  await assert.rejects(put({ keys: { p256dh: "AAAA", auth: "AAAA" } }), { code: "invalidRequest" });
  await assert.rejects(put({ endpoint: "not a URL" }), { code: "invalidUrl" });
});
