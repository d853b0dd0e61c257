/*
 * Each case plays a charger against the demo, from outside, and checks each driver's money on the chain. The cases are
 * model-written, most of them after public reports of real chargers. Their values are invented. Each is played twice: as
 * it is written, and by a twin in the other OCPP version. twins.ts names the cases that can have none.
 *
 * In a case:
 * - `tariff`, `prepayment`, `connector`: in CHG. The defaults are 1 a kWh, 100, and connector 1.
 * - `spendingLimit`: a schedule starts the charge from a deposit of 100, in place of a prepayment.
 * - `boot`: steps in place of the usual boot.
 * - `answers`: `{ action, match, times, status, silent, send, reboot }`, what the charger does on a call that matches.
 *   With no such rule it accepts starts and stops, and knows nothing else.
 *
 * In a step:
 * - `at`, `waitSeconds`: seconds on the demo's clock. A wait also lasts until the server has nothing more to ask.
 * - `call`, `payload`, `raw`, `reconnect`: what the charger does. `foreign` ignores the reply, `refused` demands a refusal,
 *   and `acknowledged` awaits the reply to a raw frame.
 * - `driverStops`, `nextDriver`: what people do. After `nextDriver`, `$TAG` and `$TX` are theirs, and `$FIRST_TX` is the
 *   first driver's.
 * - `starts`, `maxBoots`, `sellable`: checks on the way.
 *
 * In `expect`:
 * - `energyWh`, `paid`, `tolerance`, `next`: the bill, and the next driver's.
 * - `held`: true or "maybe". The bill is read after the hold has run out.
 * - `refunded`, `stopRequested`, `sent`: a full refund, a remote stop, and a pattern for one of the server's calls.
 */
import assert from "node:assert/strict";
import { createPublicClient, formatEther, http, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import * as sdk from "../../backend/sdk/index.ts";
import { eventually } from "../support/network.ts";
import { PASSWORD } from "./charger.ts";

const ZONE = "Europe/Berlin";
const DEPOSIT = parseEther("100");

const iso = (seconds) => new Date(seconds * 1000).toISOString();
const local = (seconds) => new Date(seconds * 1000).toLocaleString("sv-SE", { timeZone: ZONE }).replace(" ", "T");
const swapCase = (text) => text.replace(/[a-z]/gi, (each) => (each < "a" ? each.toLowerCase() : each.toUpperCase()));

/** Plays one case against a running demo, through its routes, its OCPP socket and its chain alone. */
export async function playCase(demo, entry, charger) {
  const { steps, expect, boot, tariff = { perKwh: "1" } } = entry;
  const operator = { url: demo.url, token: demo.operatorToken };
  const chain = createPublicClient({ transport: http(demo.rpcUrl) });
  const drivers = [];
  /** What `$NAME` stands for in a payload. */
  const values = {};
  /** When the present script began, and how far it has come, in seconds. */
  const time = { zero: 0, at: 0, moving: undefined };

  const control = (path, body) => sdk.request(operator, "POST", `/api/demo/${path}`, body);
  const advance = async (advanceSeconds) => Date.parse((await control("clock", { advanceSeconds })).now) / 1000;

  async function wealthOf({ address }) {
    const read = (functionName) =>
      chain.readContract({ address: demo.contract, abi: sdk.chargeCoinAbi, functionName, args: [address] });
    return (await read("balanceOf")) + (await read("getDeposit")).balance;
  }

  async function scheduleStart(account, connectorId, spendingLimit) {
    const client = await sdk.signIn({ url: demo.url }, account);
    await sdk.topUpDeposit(client, account, { amount: DEPOSIT, sessionCap: DEPOSIT, dailyCap: DEPOSIT });
    await sdk.request(client, "POST", "/api/customer/schedules", {
      kind: "start",
      stationId: charger.id,
      connectorId,
      start: iso((await advance(0)) + 120).slice(0, 16),
      timeZone: "UTC",
      spendingLimit: parseEther(spendingLimit),
    });
    await advance(130);
  }

  /** A new driver pays, and the charger is asked to start. */
  async function addDriver({ connector: connectorId = 1, prepayment = "100", spendingLimit }) {
    const account = privateKeyToAccount(generatePrivateKey());
    await control("faucet", { address: account.address });
    const driver = { account, wealth: await wealthOf(account) };
    drivers.push(driver);

    const asked = charger.starts.length;
    const order = { stationId: charger.id, connectorId, prepayment: parseEther(prepayment) };
    if (spendingLimit) await scheduleStart(account, connectorId, spendingLimit);
    else driver.session = await sdk.startSession({ url: demo.url }, account, order);
    const start = await eventually(() => charger.starts[asked], "a remote start");
    if (!spendingLimit && !expect.refunded)
      assert.equal(driver.wealth - (await wealthOf(account)), order.prepayment, "in escrow");

    values.$TAG = start.idTag ?? start.idToken.idToken;
    values.$TAG_SWAPCASE = swapCase(values.$TAG);
    values.$REMOTE_START_ID = start.remoteStartId;
    values.$FIRST_TX = values.$TX;
    values.$TX = undefined;
  }

  function fill(payload) {
    return JSON.parse(JSON.stringify(payload), (_key, value) => {
      if (typeof value !== "string" || !value.startsWith("$")) return value;
      const [first, second] = value.match(/\d+/g)?.map(Number) ?? [];
      if (value.startsWith("$RAMP(")) return String(first + Math.floor((second * time.at) / 3600));
      return value.startsWith("$AT(") ? iso(time.zero + first) : values[value];
    });
  }
  // The server may ask while its clock is being moved.
  charger.fill = async (payload) => {
    await time.moving;
    return fill(payload);
  };

  async function moveTo(at) {
    await advance(Math.max(0, Math.ceil(time.zero + at - (await advance(0)))));
    time.at = at;
    values.$NOW = iso(time.zero + at);
    values.$LOCAL = local(time.zero + at);
  }

  async function check({ starts, maxBoots, sellable }) {
    if (starts) await eventually(() => charger.starts.length >= starts, `remote start number ${starts}`);
    if (maxBoots) assert.ok(charger.boots <= maxBoots, `it was made to boot ${charger.boots} times`);
    if (!sellable) return;
    const order = { driver: drivers[0].account.address, stationId: charger.id, connectorId: 1, prepayment: 10n ** 18n };
    await sdk.request({ url: demo.url }, "POST", "/api/customer/quotes", order);
  }

  async function sendCall(step) {
    const reply = await charger.call(step.call, fill(step.payload));
    const verdict = (reply.idTagInfo ?? reply.idTokenInfo)?.status ?? "Accepted";
    if (step.refused) assert.notEqual(verdict, "Accepted");
    if (step.refused || step.foreign || step.call === "StopTransaction") return;
    assert.equal(verdict, "Accepted", step.call);
    if (step.call !== "StartTransaction") return;
    values.$TX ??= reply.transactionId;
    assert.equal(reply.transactionId, values.$TX, "a repeated start gets the same transaction id");
  }

  async function play(script) {
    time.zero = Math.ceil(await advance(0));
    for (const step of script) {
      const heard = charger.heard.length;
      if (step.reconnect) charger.disconnect();
      if (step.waitSeconds) {
        await charger.rest(step.maxBoots);
        await advance(step.waitSeconds);
        await charger.rest(step.maxBoots);
      }
      if (step.at !== undefined) {
        time.moving = moveTo(step.at);
        await time.moving;
      }
      if (entry.answers && charger.heard.length > heard) await charger.rest();
      if (step.reconnect) await charger.connect();
      if (step.raw) charger.sendRaw(step.raw);
      if (step.acknowledged) await charger.replyTo(step.acknowledged);
      if (step.driverStops)
        await sdk.stopSession({ ...operator, token: drivers[0].session.token }, drivers[0].session.id);
      if (step.nextDriver) await addDriver(step.nextDriver);
      await check(step);
      if (step.call) await sendCall(step);
    }
  }

  async function reaches({ account }, ...statuses) {
    let session;
    const probe = async () => {
      [session] = (await sdk.request(operator, "GET", `/api/admin/sessions?driver=${account.address}`)).items;
      return statuses.includes(session?.status) && session;
    };
    return eventually(probe, () => `status ${statuses[0]}; it is ${session?.status}`);
  }

  async function checkBill(driver, { energyWh, paid: paidText, tolerance = "0" }) {
    const session = await reaches(driver, "settled", ...(paidText === "0" ? ["cancelled"] : []));
    const paid = driver.wealth - (await wealthOf(driver.account));
    const due = paidText ? parseEther(paidText) : (BigInt(energyWh) * parseEther(tariff.perKwh)) / 1000n;
    const error = paid > due ? paid - due : due - paid;
    if (energyWh !== undefined) assert.equal(session.energyWh, energyWh);
    assert.ok(error <= parseEther(tolerance), `paid ${formatEther(paid)} CHG, not ${formatEther(due)}`);
    assert.equal(BigInt(session.cost), paid, "the API agrees with the chain");
  }

  try {
    await control("stations", {
      id: charger.id,
      password: PASSWORD,
      ratedPowerW: 22_000,
      timeZone: ZONE,
      tariff: Object.fromEntries(Object.entries(tariff).map(([name, chg]) => [name, parseEther(chg)])),
    });
    await charger.connect();
    await (boot ? play(boot) : charger.boot());
    await addDriver(entry);
    await play(steps);
    await advance(120);

    if (expect.refunded) {
      await reaches(drivers[0], "cancelled");
      return await eventually(async () => (await wealthOf(drivers[0].account)) === drivers[0].wealth, "a full refund");
    }
    if (expect.held === true) await reaches(drivers[0], "held");
    if (expect.held) await advance(25 * 3600);
    await checkBill(drivers[0], expect);
    if (expect.next) await checkBill(drivers[1], expect.next);
    if (expect.sent) assert.match(charger.heard.join(), new RegExp(expect.sent));
    if (expect.stopRequested) await eventually(() => charger.stops.length > 0, "a remote stop");
    else if (!expect.held) assert.deepEqual(charger.stops, []);
  } finally {
    charger.disconnect();
  }
}
