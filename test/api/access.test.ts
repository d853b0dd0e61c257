import assert from "node:assert/strict";
import { after, test } from "node:test";
import { rootCertificates } from "node:tls";
import readXlsx from "read-excel-file/node";
import { ROUTES } from "../../backend/api/routes/index.ts";
import { follow } from "../../backend/sdk/follow.ts";
import { request, signIn } from "../../backend/sdk/index.ts";
import { signChallenge } from "../../backend/sdk/sign-in.ts";
import { COMMANDS } from "../../backend/stations/commands/index.ts";
import { startDeskNetwork } from "../support/desk.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { chg } from "../support/network.ts";
import { setScene } from "../support/third-party.ts";

const net = await startDeskNetwork(LOOPBACK);
const scene = await setScene(net);
const { driver, owner, operator, registrar, intruders, stationId, settled, held, running, cards, admissions } = scene;
const { address } = driver.account;
const stranger = await net.driver(0);

const order = { driver: address, stationId: scene.freeStationId, connectorId: 2, prepayment: `${chg(5)}` };
const topUp = { action: "topUp", amount: "1" };
const trade = { wallet: address, amount: "1000000" };
await net.network.giveStablecoin(address, 10);
const theirs = { stationId, driver: address, owner: owner.account.address };
const claimed = await request(driver, "POST", "/api/customer/claims");

const bulk = { command: "clear-cache", stationIds: [stationId] };
const bulkRun = await request(owner, "POST", "/api/owner/bulk-runs", bulk);
scene.secrets.push(bulkRun.id);

const listener = await startListener({ after });
const hook = { url: listener.url, events: ["station.booted"] };

/** Each route gets a webhook of its own, as one of them deletes it. */
function webhookRoutes(base, who, expect) {
  const onOwn = (more) => async (route) => {
    const { id } = await request(who, "POST", base, hook);
    scene.secrets.push(id);
    const { sequence } = await request(who, "POST", `${base}/${id}/ping`);
    await expect({ id, ...(route.path.includes("{sequence}") && { sequence }), ...more })(route);
  };
  const paths = ["GET /{id}", "DELETE /{id}", "POST /{id}/rotate-secret", "POST /{id}/ping", "GET /{id}/deliveries"];
  const rows = [...paths, "POST /{id}/deliveries/{sequence}/retry"].map((name) => [
    name.replace(" ", ` ${base}`),
    onOwn(),
  ]);
  return { ...Object.fromEntries(rows), [`PATCH ${base}/{id}`]: onOwn({ enabled: false }) };
}
scene.secrets.push((await request(driver, "POST", "/api/webhooks", hook)).id);

/** A valid input for each command that needs one. */
const COMMAND_INPUTS = {
  "set-power-limit": { limit: 11, unit: "kW" },
  "set-charging-profile": {
    connectorId: 0,
    csChargingProfiles: {
      chargingProfileId: 1,
      stackLevel: 0,
      chargingProfilePurpose: "TxDefaultProfile",
      chargingProfileKind: "Relative",
      chargingSchedule: { chargingRateUnit: "A", chargingSchedulePeriod: [{ startPeriod: 0, limit: 16 }] },
    },
  },
  "install-certificate": { type: "centralSystem", certificate: rootCertificates[0] },
  "delete-certificate": {
    certificateId: { hashAlgorithm: "SHA256", issuerNameHash: "ab", issuerKeyHash: "cd", serialNumber: "1" },
  },
  start: { connectorId: 1 },
  stop: { connectorId: 9 },
  "set-availability": { available: true },
  unlock: { connectorId: 9 },
  "trigger-message": { message: "heartbeat" },
  reserve: { connectorId: 9, durationMinutes: 5 },
  "cancel-reservation": { connectorId: 9 },
  "update-firmware": { url: "https://files.example/firmware.bin" },
  "get-diagnostics": { url: "https://files.example/" },
  "set-local-list": { cards: [] },
  "data-transfer": { vendorId: "Acme" },
  "set-configuration": { key: "OCPPCommCtrlr.HeartbeatInterval", value: "60" },
  "get-variables": { keys: ["OCPPCommCtrlr.HeartbeatInterval"] },
  "set-variables": { variables: [{ key: "OCPPCommCtrlr.HeartbeatInterval", value: "60" }] },
  "send-action": { action: "ClearCache" },
  "change-password": { password: "0123456789abcdef" },
  "set-network-profile": { slot: 1, url: "wss://other.example/ocpp", securityProfile: 2 },
  "set-display-message": { text: "Hello" },
  "clear-display-message": { messageId: 2 },
  "show-price": { show: true },
};
const V = "/api/customer/vehicles";
const vehicle = await request(driver, "POST", V, { name: "A private van", batteryWh: 60_000 });
const spare = await request(driver, "POST", V, { name: "A spare van" });
const site = await request(owner, "POST", "/api/owner/locations", { name: "Depot", stationIds: [stationId] });
const stay = { kind: "stay", arrival: "2090-01-01T18:00", departure: "2090-01-02T07:00", targetPercent: 80 };
const newStay = { ...stay, vehicleId: vehicle.id, locationId: site.id };
const schedule = await request(driver, "POST", "/api/customer/schedules", newStay);
const emptySite = await request(owner, "POST", "/api/owner/locations", { name: "A private site" });
scene.secrets.push(vehicle.id, vehicle.name, schedule.id, emptySite.name);
const action = await request(driver, "POST", `${V}/${vehicle.id}/actions`, { kind: "start" });
const ports = [{ macAddress: "02AA00000001" }];
const charging = await request(driver, "POST", V, { name: "A van that charges", ports });
await (await net.charger()).begin({ token: ports[0].macAddress });
const ofVehicle = (more) => only(driver, { id: vehicle.id, ...more }, { status: 404 });
const ofSchedule = (more) => only(driver, { id: schedule.id, ...more }, { status: 404 });
const ofSite = (more) => only(owner, { id: site.id, ...more }, { status: 404 });

const [alert] = (await request(owner, "GET", `/api/owner/stations/${stationId}/alerts`)).items;
scene.secrets.push(alert.detail);

const tokenRequest = { name: "A private name", scopes: ["owner:read"] };
const apiToken = await request(owner, "POST", "/api/tokens", tokenRequest);

/**
 * What each route owes to people who have no right to the third party's things. Parameters go into
 * the path by their name, and the rest as the query or the body. A new route needs a line here.
 */
const EXPECTED = {
  "GET /api/network": open(),
  "POST /api/network/refresh": open(),
  "GET /api/health": open(),
  "POST /api/auth/nonces": open(),
  "POST /api/auth/sign-in": signed(challenge),
  "POST /api/auth/cookie": signed(challenge),
  "POST /api/auth/sign-out": endsOwnSignIn,
  "GET /api/profile": ownOnly(driver, {}, { strangersToo: true }),
  "PATCH /api/profile": ownOnly(driver, { theme: "dark" }),
  "GET /api/events": tellsOwnOnly,
  "POST /api/tokens": only(owner, { ...tokenRequest, name: "Another" }, { anyWallet: true }),
  "GET /api/tokens": ownOnly(owner, theirs),
  "DELETE /api/tokens/{id}": only(owner, { id: apiToken.id }, { status: 404 }),
  "GET /api/flags": open({ stationId }),
  "GET /api/admin/flags": operators(),
  "GET /api/admin/flags/overrides": operators(),
  "PATCH /api/admin/flags": operators({ flags: {} }),
  "PATCH /api/admin/users/{address}/flags": operators({ address, flags: {} }),
  "PATCH /api/admin/stations/{id}/flags": operators({ id: stationId, flags: {} }),
  "GET /api/admin/audit-log": operators(),
  "GET /api/owner/audit-log": ownOnly(owner, { address: owner.account.address }),

  "GET /api/customer/stations": open(),
  "GET /api/customer/stations/{id}": open({ id: stationId }),
  "GET /api/customer/stations/{id}/power": open({ id: stationId }),
  "GET /api/customer/accounts/{address}": open({ address }),
  "GET /api/desk": open(),
  "GET /api/desk/accounts/{address}": open({ address }),
  "POST /api/desk/purchases/quotes": open(trade),
  "POST /api/desk/cash-outs/quotes": open({ ...trade, amount: `${chg(1)}` }),
  "POST /api/desk/purchases": signed((signer) => quoted(signer, "/api/desk/purchases/quotes", trade)),
  "POST /api/desk/cash-outs": signed((signer) =>
    quoted(signer, "/api/desk/cash-outs/quotes", { ...trade, amount: `${chg(1)}` }),
  ),
  "GET /api/customer/relays/{id}": open({ id: claimed.id }),
  "POST /api/customer/quotes": open(order),
  "POST /api/customer/sessions": signed((signer) => quoted(signer, "/api/customer/quotes", order)),
  "GET /api/customer/sessions": ownOnly(driver, theirs),
  "GET /api/customer/sessions.csv": ownOnly(driver, theirs),
  "GET /api/customer/sessions.xlsx": ownOnly(driver, theirs),
  "GET /api/customer/sessions/{id}": only(driver, { id: settled.id }, { nor: [owner] }),
  "GET /api/customer/sessions/{id}/readings": only(driver, { id: settled.id }),
  "GET /api/customer/sessions/{id}/receipt": only(driver, { id: settled.id }),
  "POST /api/customer/sessions/{id}/stop": only(driver, { id: running.id }, { nor: [owner] }),
  "POST /api/customer/claims": claimsOwnOnly,
  "GET /api/customer/deposit": ownOnly(driver, theirs),
  "POST /api/customer/deposit/quotes": ownOnly(driver, { ...topUp, driver: address }),
  "POST /api/customer/deposit/changes": signed(async (signer) => ({
    ...topUp,
    ...(await quoted(signer, "/api/customer/deposit/quotes", topUp)),
  })),
  "GET /api/customer/cards": ownOnly(driver, theirs),
  "POST /api/customer/cards": only(
    driver,
    { token: "04BB0000000001", name: "Child", parentId: cards[0].id },
    { status: 404 },
  ),
  "PATCH /api/customer/cards/{id}": only(driver, { id: cards[0].id, name: "Mine now" }, { status: 404 }),
  "DELETE /api/customer/cards/{id}": only(driver, { id: cards[1].id }, { status: 404 }),

  "GET /api/customer/locations": open(),
  [`GET ${V}`]: ownOnly(driver, theirs),
  [`POST ${V}`]: only(driver, { name: "Tied", cardIds: [cards[0].id] }, { status: 404 }),
  [`GET ${V}/import/template.csv`]: open(),
  [`POST ${V}/import`]: only(driver, { dryRun: true }, { anyWallet: true }),
  [`GET ${V}/{id}`]: ofVehicle(),
  [`PATCH ${V}/{id}`]: ofVehicle({ plate: "MINE" }),
  [`DELETE ${V}/{id}`]: ofVehicle({ id: spare.id }),
  [`GET ${V}/{id}/charging`]: ofVehicle(),
  [`POST ${V}/{id}/actions`]: ofVehicle({ kind: "stop" }),
  [`GET ${V}/{id}/actions/{actionId}`]: ofVehicle({ actionId: action.id }),
  [`PUT ${V}/{id}/charge-now`]: ofVehicle({ id: charging.id }),
  [`DELETE ${V}/{id}/charge-now`]: ofVehicle({ id: charging.id }),
  [`GET ${V}/{id}/sessions`]: ofVehicle(),
  [`PUT ${V}/{id}/state-of-charge`]: ofVehicle({ percent: 50 }),
  [`PUT ${V}/{id}/charge-endpoint`]: ofVehicle({ url: listener.url }),
  [`DELETE ${V}/{id}/charge-endpoint`]: ofVehicle(),
  [`POST ${V}/{id}/charge-endpoint/test`]: ofVehicle({ url: listener.url }),
  [`POST ${V}/{id}/charge-endpoint/refresh`]: ofVehicle(),
  [`POST ${V}/{id}/schedules`]: ofVehicle({ schedules: [stay] }),
  [`GET ${V}/{id}/schedules/next`]: ofVehicle(),
  "GET /api/customer/schedules": ownOnly(driver, { vehicleId: vehicle.id, locationId: site.id }),
  "POST /api/customer/schedules": only(driver, newStay, { status: 404 }),
  "GET /api/customer/schedules/{id}": ofSchedule(),
  "PATCH /api/customer/schedules/{id}": ofSchedule({ enabled: false }),
  "DELETE /api/customer/schedules/{id}": ofSchedule(),
  "GET /api/owner/locations": ownOnly(owner, theirs),
  "POST /api/owner/locations": only(owner, { name: "Yard", stationIds: [stationId] }, { status: 404 }),
  "GET /api/owner/locations/{id}": ofSite(),
  "PATCH /api/owner/locations/{id}": ofSite({ name: "Mine now" }),
  "DELETE /api/owner/locations/{id}": ofSite({ id: emptySite.id }),
  "GET /api/owner/locations/{id}/schedules": ofSite(),

  "GET /api/owner/stations": ownOnly(owner, theirs),
  "GET /api/owner/stations/{id}": only(owner, { id: stationId }, { nor: [driver] }),
  "PATCH /api/owner/stations/{id}": only(owner, { id: stationId, timeZone: "UTC" }, { nor: [driver, registrar] }),
  ...Object.fromEntries(COMMANDS.map(({ name }) => [`POST /api/owner/stations/{id}/commands/${name}`, command(name)])),
  "GET /api/owner/stations/{id}/control": only(owner, { id: stationId }, { nor: [driver] }),
  "POST /api/owner/bulk-runs": only(owner, bulk, { anyWallet: true }),
  "GET /api/owner/bulk-runs": ownOnly(owner, theirs),
  "GET /api/owner/bulk-runs/{id}": only(owner, { id: bulkRun.id }, { nor: [driver] }),
  "GET /api/owner/bulk-runs/{id}/results": only(owner, { id: bulkRun.id }, { nor: [driver] }),
  "POST /api/owner/stations/{id}/tariffs": only(owner, { id: stationId, perKwh: "7" }, { nor: [driver, registrar] }),
  "GET /api/owner/stations/{id}/alerts": only(owner, { id: stationId }),
  "POST /api/owner/stations/{id}/alerts/{alertId}/clear": only(owner, { id: stationId, alertId: alert.id }),
  "GET /api/owner/stations/{id}/messages": only(owner, { id: stationId }, { nor: [driver, registrar] }),
  "GET /api/owner/stations/{id}/power": only(owner, { id: stationId }, { nor: [driver, registrar] }),
  "GET /api/owner/sessions": ownOnly(owner, theirs),
  "GET /api/owner/sessions.csv": ownOnly(owner, theirs),
  "GET /api/owner/sessions.xlsx": ownOnly(owner, theirs),
  "GET /api/owner/revenue": ownOnly(owner, theirs),
  "POST /api/owner/admissions": only(owner, scene.wanted("ASKED-4"), { anyWallet: true }),
  "GET /api/owner/admissions": ownOnly(owner, theirs),
  "GET /api/owner/admissions/{id}": only(owner, { id: admissions[0].id }),
  "DELETE /api/owner/admissions/{id}": only(owner, { id: admissions[1].id }),

  "GET /api/webhooks": ownOnly(driver, {}),
  "POST /api/webhooks": only(driver, hook, { anyWallet: true }),
  ...webhookRoutes("/api/webhooks", driver, (parameters) => only(driver, parameters, { status: 404, nor: [owner] })),
  "GET /api/admin/webhooks": operators(),
  "POST /api/admin/webhooks": operators(hook),
  ...webhookRoutes("/api/admin/webhooks", operator, operators),

  "GET /api/admin/admissions": only(registrar, {}, { nor: [owner] }),
  "POST /api/admin/admissions/{id}/decline": only(registrar, { id: admissions[2].id, reason: "No" }, { nor: [owner] }),
  "GET /api/admin/sessions": operators(),
  "GET /api/admin/sessions/{id}": operators({ id: held.id }),
  "GET /api/admin/sessions/{id}/terms": operators({ id: held.id }),
  "POST /api/admin/sessions/{id}/decide": operators({ id: held.id, action: "waive" }),
  "POST /api/admin/cards/unlink": operators({ token: cards[2].token }),
  "GET /api/admin/orphans": operators(),
  "GET /api/admin/solvency": operators(),
  "GET /api/admin/reward-pool": operators(),
  "GET /api/admin/relayer": operators(),
  "GET /api/admin/metrics": operators(),
};

const nameOf = ({ method, path }) => `${method.toUpperCase()} ${path}`;

for (const route of ROUTES) {
  test(nameOf(route), async () => {
    const expectation = EXPECTED[nameOf(route)];
    assert.ok(expectation, `Say who may use this route: add "${nameOf(route)}" to EXPECTED.`);
    await expectation(route);
  });
}

test("no expectation outlives its route", () => {
  assert.deepEqual(new Set(Object.keys(EXPECTED)).difference(new Set(ROUTES.map(nameOf))), new Set());
});

async function call({ method, path, body, consumes }, { url, token }, parameters = {}, accept = "*/*") {
  const rest = Object.entries(parameters).filter(([name]) => !path.includes(`{${name}}`));
  const target = path.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(parameters[name]));
  const response = await fetch(`${url}${target}${body ? "" : `?${new URLSearchParams(rest)}`}`, {
    method: method.toUpperCase(),
    headers: {
      accept,
      "content-type": consumes ?? "application/json",
      ...(token && { authorization: `Bearer ${token}` }),
    },
    body: consumes ? "Name\nVan" : body && JSON.stringify(Object.fromEntries(rest)),
  });
  const { ok, status, headers } = response;
  if (headers.get("content-type")?.includes("event-stream")) return response.body.cancel().then(() => ({ ok, status }));
  const bytes = Buffer.from(await response.arrayBuffer());
  const text = ok && path.endsWith(".xlsx") ? JSON.stringify(await readXlsx(bytes)) : bytes.toString();
  return { ok, status, text, leaks: scene.secrets.filter((secret) => text.includes(secret)) };
}

/** Whoever has a valid token of any kind is known to us. */
function refusalOf({ token }) {
  return token ? 403 : 401;
}

/** The same request from the right person must work, or else a refusal of the others would prove nothing. */
async function granted(route, who, parameters) {
  const reply = await call(route, who, parameters);
  assert.ok(reply.ok, `the request itself is at fault: ${reply.status} ${reply.text}`);
  return reply;
}

/** For anybody, and so it shows nothing private. */
function open(parameters?) {
  return async (route) => {
    for (const who of Object.values(intruders)) assert.deepEqual((await granted(route, who, parameters)).leaks, []);
  };
}

/** For one person. `status` is that with which other wallets are refused, and `nor` lists more people who are. */
function only(rightful, parameters, { status = 403, nor = [], anyWallet = false } = {}) {
  return async (route) => {
    for (const [name, who] of [...Object.entries(intruders), ...nor.entries()]) {
      if (anyWallet && who.account) continue;
      for (const accept of route.changesWith ? ["application/json", "text/event-stream"] : ["*/*"]) {
        const reply = await call(route, who, parameters, accept);
        assert.deepEqual(
          [reply.status, reply.leaks],
          [who.account ? status : refusalOf(who), []],
          `${name}, as ${accept}`,
        );
      }
    }
    await granted(route, rightful, parameters);
  };
}

/** The owner's command gets as far as its rule or the charger, either of which may refuse it. */
function command(name) {
  return async (route) => {
    const parameters = { ...COMMAND_INPUTS[name], id: stationId };
    for (const [who, caller] of [...Object.entries(intruders), ["driver", driver], ["registrar", registrar]]) {
      assert.equal((await call(route, caller, parameters)).status, refusalOf(caller), who);
    }
    const { status, text } = await call(route, owner, parameters);
    assert.ok([200, 409].includes(status), `${status} ${text}`);
  };
}

function operators(parameters = {}) {
  return only(operator, parameters, { nor: [driver, owner, registrar] });
}

/** Each wallet gets its own, even when it names the third party's. */
function ownOnly(rightful, parameters, { strangersToo = false } = {}) {
  return async (route) => {
    for (const [name, who] of Object.entries(intruders)) {
      const { status, leaks } = await call(route, who, parameters);
      assert.deepEqual(leaks, [], name);
      assert.equal(status, who.account || strangersToo ? 200 : refusalOf(who), name);
    }
    assert.notDeepEqual((await granted(route, rightful, parameters)).leaks, [], "a leak would go unnoticed");
  };
}

/** The signature is the credential. `prepare` makes the driver's request, signed by whoever is given. */
function signed(prepare) {
  return async (route) => {
    for (const [name, who] of Object.entries(intruders)) {
      const { ok, text } = await call(route, who, await prepare(who.account ?? stranger));
      assert.ok(!ok && /signature|signed/i.test(text), `${name}: ${text}`);
    }
    await granted(route, net.client, await prepare(driver.account));
  };
}

function challenge(signer) {
  return signChallenge(net.client, { ...signer, address });
}

async function quoted(signer, path, wanted) {
  const { typedData } = await request(driver, "POST", path, wanted);
  return { message: typedData.message, signature: await signer.signTypedData(typedData) };
}

async function endsOwnSignIn(route) {
  const [first, second] = [await signIn(net.client, stranger), await signIn(net.client, stranger)];
  await only(first, {}, { anyWallet: true })(route);
  const addresses = [first, second].map(async (who) => (await request(who, "GET", "/api/profile"))?.address);
  assert.deepEqual(await Promise.all(addresses), [undefined, stranger.address]);
}

async function claimsOwnOnly(route) {
  const outbox = net.network.app.services.store.db.selectFrom("outbox").select("account");
  await only(intruders["another owner"], { account: owner.account.address }, { anyWallet: true })(route);
  const accounts = (await outbox.where("kind", "=", "claim").execute()).map(({ account }) => account);
  assert.deepEqual(new Set(accounts), new Set([address, intruders["another owner"].account.address]));
}

async function tellsOwnOnly() {
  const stop = new AbortController();
  const listeners = [driver, ...Object.values(intruders)];
  const streams = listeners.map((who) => follow(who, "/api/events", { signal: stop.signal }));
  await Promise.all(streams.map((stream) => stream.next()));
  await request(driver, "PATCH", "/api/profile", { timeZone: "UTC" });
  await request(owner, "POST", "/api/owner/admissions", scene.wanted("ASKED-5"));
  await request(driver, "POST", `/api/customer/sessions/${running.id}/stop`);
  // Everybody receives this, and it comes last.
  net.network.app.services.changes.publish({ type: "station", id: "LAST" });

  const [own, ...others] = await Promise.all(
    streams.map(async (stream) => {
      const heard = [];
      while (!heard.some(({ id }) => id === "LAST")) heard.push(...(await stream.next()).value);
      return heard.filter(({ type, id }) => type === "admission" || [address, running.id].includes(id));
    }),
  ).finally(() => stop.abort());
  assert.deepEqual(new Set(own.map(({ id }) => id)), new Set([address, running.id]));
  assert.deepEqual(others.flat(), []);
}
