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
import { newBrowser } from "../support/push.ts";
import { setScene } from "../support/third-party.ts";

const net = await startDeskNetwork(LOOPBACK);
const scene = await setScene(net);
const { driver, owner, operator, registrar, intruders, stationId, settled, held, running, cards, admissions } = scene;
const { staff } = scene;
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
const ofOwnersSession = (parameters) => only(owner, parameters, { nor: [driver] });
const ofSite = (more) => only(owner, { id: site.id, ...more }, { status: 404 });

const [alert] = (await request(owner, "GET", `/api/owner/stations/${stationId}/alerts`)).items;
scene.secrets.push(alert.detail);

const tokenRequest = { name: "A private name", scopes: ["owner:read"] };
const apiToken = await request(owner, "POST", "/api/tokens", tokenRequest);

const { subscription } = newBrowser(listener.url);
const push = await request(driver, "PUT", "/api/push-subscriptions", subscription);
const newLink = { name: "A private card", stationId: scene.freeStationId, vehicleId: vehicle.id };
const link = await request(driver, "POST", "/api/customer/card-links", newLink);
const seller = { name: "A private seller", address: "1 Quay" };
await request(owner, "PUT", "/api/owner/seller", seller);
const leaver = await signIn(net.client, await net.driver(0));
const [leaverAddress, clerk] = [
  (await request(leaver, "GET", "/api/profile")).address,
  { name: "Clerk", role: "view" },
];
await request(owner, "PUT", `/api/owner/staff/${leaverAddress}`, clerk);
scene.secrets.push(push.id, link.id, seller.name);

/** What staff may do on the owner's routes. They are refused whatever is not named here. */
const STAFF_MAY = {
  view: [
    /^GET \/api\/owner\/(stations|locations|sessions|bulk-runs|revenue|attention|seller)/,
    /commands\/(get-composite-schedule|get-local-list-version|list-display-messages)$/,
  ],
  operate: [
    /^\w+ \/api\/owner\/(locations|bulk-runs)/,
    /^POST .*\/(comments|alerts\/\{alertId\}\/clear)$/,
    /commands\/(start|stop|restart|set-availability|unlock|trigger-message|reserve|cancel-reservation|clear-cache)$/,
    /commands\/((set|clear)-power-limit|(set|clear|list)-charging-profiles?|(set|clear)-display-message|show-price)$/,
  ],
};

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

  "POST /api/customer/card-links": only(driver, newLink, { status: 404 }),
  "GET /api/customer/card-links/{id}": only(driver, { id: link.id }, { status: 404 }),
  "DELETE /api/customer/card-links/{id}": only(driver, { id: link.id }, { status: 404 }),
  "GET /api/customer/sessions/{id}/sale": only(driver, { id: settled.id }),

  "GET /api/push-key": open(),
  "GET /api/push-subscriptions": ownOnly(driver, {}),
  "PUT /api/push-subscriptions": ownOnly(driver, subscription),
  "DELETE /api/push-subscriptions/{id}": endsOwnSubscription,
  "PUT /api/customer/sessions/{id}/push-subscription": only(
    driver,
    { id: running.id, ...subscription },
    { nor: [owner] },
  ),

  "GET /api/support": open({ owner: owner.account.address }),
  "PUT /api/owner/support": only(owner, { phone: "+49 30 1" }, { anyWallet: true }),
  "PUT /api/admin/support": operators({ phone: "+49 30 2" }),
  "GET /api/owner/seller": ownOnly(owner, theirs),
  "PUT /api/owner/seller": only(owner, seller, { anyWallet: true }),
  "GET /api/owner/staff": ownOnly(owner, theirs),
  "PUT /api/owner/staff/{address}": only(owner, { address: stranger.address, ...clerk }, { anyWallet: true }),
  "DELETE /api/owner/staff/{address}": only(owner, { address: stranger.address }, { status: 404 }),
  "PUT /api/profile/employers/{address}": ofInvitation(),
  "DELETE /api/profile/employers/{address}": ofInvitation(),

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
  "GET /api/owner/locations/{id}/energy-prices": ofSite(),
  "PUT /api/owner/locations/{id}/energy-prices": ofSite({ daily: Array(24).fill("1") }),
  "GET /api/owner/locations/{id}/energy-saving": ofSite(),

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
  "GET /api/owner/sessions/{id}": ofOwnersSession({ id: settled.id }),
  "GET /api/owner/sessions/{id}/readings": ofOwnersSession({ id: settled.id }),
  "GET /api/owner/sessions/{id}/receipt": ofOwnersSession({ id: settled.id }),
  "GET /api/owner/sessions/{id}/comments": ofOwnersSession({ id: held.id }),
  "POST /api/owner/sessions/{id}/comments": ofOwnersSession({ id: held.id, text: "See the log" }),
  "GET /api/owner/attention": showsOwnAttention,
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
  "GET /api/admin/sessions/{id}/comments": operators({ id: held.id }),
  "GET /api/admin/attention": operators(),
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

async function call({ method, path, body, consumes }, { url, token, owner }, parameters = {}, accept = "*/*") {
  const rest = Object.entries(parameters).filter(([name]) => !path.includes(`{${name}}`));
  const target = path.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(parameters[name]));
  const response = await fetch(`${url}${target}${body ? "" : `?${new URLSearchParams(rest)}`}`, {
    method: method.toUpperCase(),
    headers: {
      accept,
      "content-type": consumes ?? "application/json",
      ...(token && { authorization: `Bearer ${token}` }),
      ...(owner && { "chargecoin-owner": owner }),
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

/** Outside the owner's routes, staff who name their employer are strangers like any other. */
function intrudersOn({ path }) {
  const asStaff = { "staff who view": staff.view, "staff who operate": staff.operate };
  return Object.entries(path.startsWith("/api/owner/") ? intruders : { ...intruders, ...asStaff });
}

/** On one of the owner's routes. Says whether any of the staff was let through. */
async function tryStaff(route, parameters, isGranted = ({ ok }) => ok) {
  if (!route.path.startsWith("/api/owner/")) return false;
  const matches = (patterns) => patterns.some((pattern) => pattern.test(nameOf(route)));
  const may = { view: matches(STAFF_MAY.view), operate: matches(Object.values(STAFF_MAY).flat()) };
  const outsider = { ...intruders["another owner"], owner: owner.account.address };
  const { view, operate, invited, removed } = staff;
  for (const [name, who] of Object.entries({ invited, removed, outsider, view, operate })) {
    const reply = await call(route, who, parameters);
    if (may[name]) assert.ok(isGranted(reply), `staff who ${name}: ${reply.status} ${reply.text}`);
    else {
      const code = name in may ? "beyondStaffRole" : "notStaff";
      assert.deepEqual([reply.status, reply.text.includes(code), reply.leaks], [403, true, []], name);
    }
  }
  return may.operate;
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
    for (const [, who] of intrudersOn(route)) assert.deepEqual((await granted(route, who, parameters)).leaks, []);
  };
}

/** For one person. `status` is that with which other wallets are refused, and `nor` lists more people who are. */
function only(rightful, parameters, { status = 403, nor = [], anyWallet = false } = {}) {
  return async (route) => {
    for (const [name, who] of [...intrudersOn(route), ...nor.entries()]) {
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
    const isGone = (await tryStaff(route, parameters)) && route.method === "delete";
    if (!isGone) await granted(route, rightful, parameters);
  };
}

/** The owner's command gets as far as its rule or the charger, either of which may refuse it. */
function command(name) {
  return async (route) => {
    const parameters = { ...COMMAND_INPUTS[name], id: stationId };
    for (const [who, caller] of [...Object.entries(intruders), ["driver", driver], ["registrar", registrar]]) {
      assert.equal((await call(route, caller, parameters)).status, refusalOf(caller), who);
    }
    await tryStaff(route, parameters, ({ status }) => [200, 409].includes(status));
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
    for (const [name, who] of intrudersOn(route)) {
      const { status, leaks } = await call(route, who, parameters);
      assert.deepEqual(leaks, [], name);
      assert.equal(status, who.account || strangersToo ? 200 : refusalOf(who), name);
    }
    await tryStaff(route, parameters, ({ ok, leaks }) => ok && leaks.length > 0);
    assert.notDeepEqual((await granted(route, rightful, parameters)).leaks, [], "a leak would go unnoticed");
  };
}

/** The signature is the credential. `prepare` makes the driver's request, signed by whoever is given. */
function signed(prepare) {
  return async (route) => {
    for (const [name, who] of intrudersOn(route)) {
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

function ofInvitation() {
  return async (route) => {
    for (const [name, who] of Object.entries(intruders)) {
      const { status } = await call(route, who, { address: owner.account.address });
      assert.equal(status, who.account ? 404 : refusalOf(who), name);
    }
    // Nor can staff act on the invitations of the owner whom they name.
    assert.equal((await call(route, staff.operate, { address: leaverAddress })).status, 404);
    await granted(route, leaver, { address: owner.account.address });
  };
}

async function endsOwnSubscription(route) {
  const count = async () => (await request(driver, "GET", "/api/push-subscriptions")).items.length;
  for (const [, who] of intrudersOn(route)) await call(route, who, { id: push.id });
  assert.equal(await count(), 1);
  await granted(route, driver, { id: push.id });
  assert.equal(await count(), 0);
}

async function showsOwnAttention(route) {
  const heldFor = ({ text }) => JSON.parse(text).held.count;
  for (const [name, who] of intrudersOn(route)) {
    const reply = await call(route, who);
    assert.equal(who.account ? heldFor(reply) : reply.status, who.account ? 0 : refusalOf(who), name);
  }
  await tryStaff(route, {}, (reply) => heldFor(reply) === 1);
}

async function claimsOwnOnly(route) {
  const outbox = net.network.app.services.store.db.selectFrom("outbox").select("account");
  await only(intruders["another owner"], { account: owner.account.address }, { anyWallet: true })(route);
  await call(route, staff.operate, { account: owner.account.address });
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
