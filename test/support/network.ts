import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { createRPCError, RPCClient } from "ocpp-rpc";
import { pino } from "pino";
import { createWalletClient, http, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";
import { request, startSession } from "../../backend/sdk/index.ts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startLocalNetwork } from "../../backend/simulator/local-network.ts";
import { connectVirtualCharger } from "../../backend/simulator/virtual-charger/index.ts";
import { PASSWORD, STRICT } from "./central-system.ts";
import { startPostgres } from "./postgres.ts";

export const chg = (amount) => parseEther(String(amount));

/** Waits for a probe, which may be async, to give something truthy. */
export async function eventually(probe, what = probe) {
  const deadline = Date.now() + 60_000;
  while (Date.now() < deadline) {
    const value = await probe();
    if (value) return value;
    await sleep(15);
  }
  throw new Error(`never happened: ${typeof what === "function" && what !== probe ? what() : what}`);
}

/** What every network of this test file starts with. */
export const appDefaults = {};

/**
 * A chain, the contract and the backend for one test file, with shorthands for the people who use them.
 * With `TEST_DATABASE=postgres` in the environment, the backend runs on a PostgreSQL server of its own.
 */
export async function startNetwork(app = {}, createDesk = undefined) {
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-test-"));
  const logs = [];
  const logger = pino({ level: "warn" }, { write: (line) => logs.push(JSON.parse(line)) });
  const postgres = process.env.TEST_DATABASE === "postgres" && !app.databaseUrl ? await startPostgres() : undefined;
  const network = await startLocalNetwork({
    directory,
    resumable: false,
    port: 0,
    logger,
    createDesk,
    app: { pollIntervalMs: 100, ...appDefaults, ...(postgres && { databaseUrl: postgres.url }), ...app },
  });
  const chargers = [];
  after(async () => {
    await Promise.all(chargers.map((charger) => charger.close()));
    await network.close();
    await postgres?.close();
    rmSync(directory, { recursive: true, force: true });
  });

  const { url } = network.app;
  const address = network.deployment.contract;
  const operator = { url, token: network.operatorToken };
  const read = (functionName, ...args) =>
    network.app.services.client.readContract({ address, abi, functionName, args });
  let stations = 0;

  const net = {
    network,
    directory,
    databaseUrl: app.databaseUrl ?? postgres?.url ?? join(directory, "chargecoin.sqlite"),
    logs,
    url,
    client: { url },
    operator,
    read,
    advance: network.advance,
    now: () => new Date(network.clock.nowMs()).toISOString(),
    admin: (path, body) => request(operator, body ? "POST" : "GET", `/api/admin${path}`, body),
    balanceOf: (account) => read("balanceOf", account.address),

    /** A new wallet, with CHG and no ETH. */
    async driver(amount = 1000) {
      const account = privateKeyToAccount(generatePrivateKey());
      if (amount > 0) await network.give(account.address, chg(amount));
      return account;
    },

    /** Sends a transaction from a wallet, which is given ETH for it, or from one of the development roles. */
    async send(from, functionName, ...args) {
      const call = { address, abi, functionName, args };
      if (typeof from === "string") await network.chain.send(from, (wallet) => wallet.writeContract(call));
      else {
        await network.chain.control.setBalance({ address: from.address, value: chg(1) });
        const wallet = createWalletClient({ account: from, chain: DEV_CHAIN, transport: http(network.rpcUrl) });
        const hash = await wallet.writeContract(call);
        await eventually(() => network.app.services.client.getTransactionReceipt({ hash }).catch(() => undefined));
      }
      await network.app.catchUp();
    },

    /** A station at 1 CHG a kWh and 22 kW, unless told otherwise, with a new owner. */
    async station({ tariff = { perKwh: chg(1) }, ...more } = {}) {
      const owner = privateKeyToAccount(generatePrivateKey());
      const base = { id: `CP-${++stations}`, password: PASSWORD, ratedPowerW: 22_000, timeZone: "Europe/Berlin" };
      const station = await network.addStation({
        ...base,
        owner: owner.address,
        tariff: { ...FREE_TARIFF, ...tariff },
        ...more,
      });
      return { ...station, owner };
    },

    /** A new station, with a booted `ocpp-rpc` charger of two connectors. */
    async charger({ version = "1.6", strict = true, ...more } = {}) {
      const charger = new TestCharger(net, await net.station(more), version, strict);
      chargers.push(charger);
      await charger.connect();
      await charger.boot();
      return charger;
    },

    /** A new station, with a virtual charger of two connectors. */
    async virtualCharger({ version = "1.6", connectors = 2, quirks, ...more } = {}) {
      const station = await net.station(more);
      const { id, ratedPowerW } = station;
      const charger = await connectVirtualCharger({
        id,
        version,
        ratedPowerW,
        password: PASSWORD,
        connectors,
        quirks,
        clock: network.clock,
        url: `${url.replace("http", "ws")}/ocpp/${id}`,
      });
      chargers.push(charger);
      return Object.assign(charger, { id, station, version });
    },

    /** Runs a station's command through the API, as the operator unless told otherwise. */
    command: ({ id }, name, input = {}, caller = operator) =>
      request(caller, "POST", `/api/owner/stations/${id}/commands/${name}`, input),

    /** A new driver pays. */
    async order({ id }, { prepayment = 100, connectorId = 1, driver, ...more } = {}) {
      const payer = driver ?? (await net.driver());
      const wanted = { stationId: id, connectorId, prepayment: chg(prepayment), ...more };
      const session = await startSession(net.client, payer, wanted);
      return { ...session, driver: payer, bearer: { url, token: session.token } };
    },

    /** The same, and the charger is asked to start. */
    async pay(charger, terms) {
      const asked = charger.starts.length;
      const session = await net.order(charger, terms);
      return { ...session, start: await eventually(() => charger.starts[asked], "a remote start") };
    },

    async reaches({ id }, status) {
      let session;
      const probe = async () => {
        session = await net.admin(`/sessions/${id}`);
        return session.status === status && session;
      };
      return eventually(
        probe,
        () => `status ${status}; it is ${session.status} ${JSON.stringify(session.holdReasons)}`,
      );
    },
  };
  return net;
}

/** Speaks through `ocpp-rpc`, which in strict mode holds both sides to the official schemas. */
class TestCharger {
  starts = [];
  stops = [];
  startAnswer = "Accepted";
  stopAnswer = "Accepted";
  transactions = 0;
  /** Every other call that it has had, as `{ action, params }`. */
  calls = [];
  /** By action: a result, or a function of the call's payload. Any other call is answered `NotImplemented`. */
  answers = {};

  constructor(net, station, version, strict) {
    Object.assign(this, { net, station, id: station.id, version, strict, is16: version === "1.6" });
  }

  async connect(url = this.net.url) {
    const endpoint = `${url.replace("http", "ws")}/ocpp`;
    const options = {
      endpoint,
      identity: this.id,
      password: PASSWORD,
      protocols: [`ocpp${this.version}`],
      reconnect: false,
    };
    this.rpc = new RPCClient({ ...options, ...(this.strict && STRICT) });
    this.rpc.handle(this.is16 ? "RemoteStartTransaction" : "RequestStartTransaction", ({ params }) => {
      const { idTag, idToken, remoteStartId, connectorId, evseId } = params;
      this.starts.push({ token: idTag ?? idToken.idToken, remoteStartId, connectorId: connectorId ?? evseId });
      return { status: this.startAnswer };
    });
    this.rpc.handle(this.is16 ? "RemoteStopTransaction" : "RequestStopTransaction", ({ params }) => {
      this.stops.push(params.transactionId);
      return { status: this.stopAnswer };
    });
    this.rpc.handle(({ method, params }) => {
      this.calls.push({ action: method, params });
      const answer = this.answers[method];
      if (!answer) throw createRPCError("NotImplemented");
      return typeof answer === "function" ? answer(params) : answer;
    });
    await this.rpc.connect();
  }

  /** The payloads of the calls of one action. */
  received(action) {
    return this.calls.filter((call) => call.action === action).map(({ params }) => params);
  }

  /** With no boot, as after a dropped line. */
  async reconnect() {
    await this.close();
    await this.connect();
    await this.call("Heartbeat", {});
  }

  close() {
    return this.rpc.close({ force: true });
  }

  call(action, payload) {
    return this.rpc.call(action, payload);
  }

  async boot() {
    const boot16 = { chargePointVendor: "Acme", chargePointModel: "Twin" };
    const boot2 = { reason: "PowerUp", chargingStation: { vendorName: "Acme", model: "Twin" } };
    await this.call("BootNotification", this.is16 ? boot16 : boot2);
    await this.status(1, "Available");
    await this.status(2, "Available");
  }

  status(connectorId, status) {
    const in2 = { timestamp: this.net.now(), connectorStatus: status, evseId: connectorId, connectorId: 1 };
    return this.call("StatusNotification", this.is16 ? { connectorId, errorCode: "NoError", status } : in2);
  }

  /** Starts a transaction for a remote start or a card, and returns the means to go on with it. */
  async begin({ token, remoteStartId, connectorId = 1 }, registerWh = 0, startedAt = this.net.now()) {
    const { now } = this.net;
    if (this.is16) {
      const reply = await this.call("StartTransaction", {
        connectorId,
        idTag: token,
        meterStart: registerWh,
        timestamp: startedAt,
      });
      const { transactionId } = reply;
      return {
        transactionId,
        reply,
        verdict: reply.idTagInfo.status,
        sample: (wh) => {
          const meterValue = [{ timestamp: now(), sampledValue: [{ value: String(wh) }] }];
          return this.call("MeterValues", { connectorId, transactionId, meterValue });
        },
        end: (wh, more) => this.call("StopTransaction", { transactionId, meterStop: wh, timestamp: now(), ...more }),
      };
    }

    const transactionId = `tx-${++this.transactions}`;
    let seqNo = 0;
    const event = (eventType, triggerReason, wh, more, timestamp = now()) =>
      this.call("TransactionEvent", {
        eventType,
        triggerReason,
        seqNo: seqNo++,
        timestamp,
        transactionInfo: { transactionId },
        meterValue: [{ timestamp, sampledValue: [{ value: wh }] }],
        ...more,
      });
    const reply = await event(
      "Started",
      token ? "Authorized" : "CablePluggedIn",
      registerWh,
      {
        transactionInfo: { transactionId, remoteStartId },
        evse: { id: connectorId, connectorId: 1 },
        idToken: token && { idToken: token, type: "Central" },
      },
      startedAt,
    );
    return {
      transactionId,
      reply,
      verdict: reply.idTokenInfo?.status,
      sample: (wh, more) => event("Updated", "MeterValuePeriodic", wh, more),
      end: (wh, more) => event("Ended", "EVDeparted", wh, more),
    };
  }
}
