import assert from "node:assert/strict";
import { createPublicClient, formatEther, http, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import * as sdk from "../../backend/sdk/index.ts";
import { eventually } from "../support/network.ts";
import { PASSWORD, ScriptedCharger } from "./charger.ts";

const ZONE = "Europe/Berlin";
const DEPOSIT = parseEther("100");

const iso = (seconds) => new Date(seconds * 1000).toISOString();
const local = (seconds) => new Date(seconds * 1000).toLocaleString("sv-SE", { timeZone: ZONE }).replace(" ", "T");
const swapCase = (text) => text.replace(/[a-z]/gi, (each) => (each < "a" ? each.toLowerCase() : each.toUpperCase()));

/** Plays one case against a running demo, through its routes, its OCPP socket and its chain alone. */
export async function playCase(demo, entry) {
  const { steps, expect, boot, tariff = { perKwh: "1" } } = entry;
  const operator = { url: demo.url, token: demo.operatorToken };
  const chain = createPublicClient({ transport: http(demo.rpcUrl) });
  const charger = new ScriptedCharger(demo.url, entry.name, entry);
  const drivers = [];
  /** What `$NAME` stands for in a payload. */
  const values = {};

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
    if (!spendingLimit) assert.equal(driver.wealth - (await wealthOf(account)), order.prepayment, "in escrow");

    values.$TAG = start.idTag ?? start.idToken.idToken;
    values.$TAG_SWAPCASE = swapCase(values.$TAG);
    values.$REMOTE_START_ID = start.remoteStartId;
    values.$FIRST_TX = values.$TX;
    values.$TX = undefined;
  }

  async function sendCall(step, zero) {
    const payload = JSON.parse(JSON.stringify(step.payload), (_key, value) => {
      if (typeof value !== "string" || !value.startsWith("$")) return value;
      return value.startsWith("$AT(") ? iso(zero + Number(value.slice(4, -1))) : values[value];
    });
    const reply = await charger.call(step.call, payload);
    const verdict = (reply.idTagInfo ?? reply.idTokenInfo)?.status ?? "Accepted";
    if (step.refused) assert.notEqual(verdict, "Accepted");
    if (step.refused || step.foreign || step.call === "StopTransaction") return;
    assert.equal(verdict, "Accepted", step.call);
    if (step.call !== "StartTransaction") return;
    values.$TX ??= reply.transactionId;
    assert.equal(reply.transactionId, values.$TX, "a repeated start gets the same transaction id");
  }

  async function play(script) {
    const zero = Math.ceil(await advance(0));
    for (const step of script) {
      if (step.reconnect) charger.disconnect();
      if (step.at !== undefined) {
        await advance(Math.max(0, Math.ceil(zero + step.at - (await advance(0)))));
        values.$NOW = iso(zero + step.at);
        values.$LOCAL = local(zero + step.at);
      }
      if (step.reconnect) await charger.connect();
      if (step.raw) charger.send(step.raw);
      if (step.acknowledged) await charger.replyTo(step.acknowledged);
      if (step.driverStops)
        await sdk.stopSession({ ...operator, token: drivers[0].session.token }, drivers[0].session.id);
      if (step.nextDriver) await addDriver(step.nextDriver);
      if (step.call) await sendCall(step, zero);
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

    if (expect.held === true) await reaches(drivers[0], "held");
    if (expect.held) await advance(25 * 3600);
    await checkBill(drivers[0], expect);
    if (expect.next) await checkBill(drivers[1], expect.next);
    if (expect.stopRequested) await eventually(() => charger.stops.length > 0, "a remote stop");
    else if (!expect.held) assert.deepEqual(charger.stops, []);
  } finally {
    charger.disconnect();
  }
}
