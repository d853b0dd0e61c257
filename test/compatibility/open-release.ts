import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { pino } from "pino";
import { createTestClient, http, publicActions } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { chargeCoinAbi, request, signIn } from "../../backend/sdk/index.ts";
import { startApp } from "../../backend/server/app.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { LOOPBACK } from "../support/listener.ts";
import { eventually } from "../support/network.ts";
import { scratch } from "../support/processes.ts";
import { connectCharger } from "./charger.ts";

const fixturePath = (name) => join(import.meta.dirname, "release-1", name);
export const readFixture = (name) => JSON.parse(readFileSync(fixturePath(name), "utf8"));

/** Returns the path of a new, unpacked copy. */
export function unpackFixture(name) {
  const file = join(mkdtempSync(join(scratch, "release-")), name);
  writeFileSync(file, gunzipSync(readFileSync(fixturePath(`${name}.gz`))));
  return file;
}

/**
 * Starts today's server on a database of the release and a copy of the release's chain, until the test `t` ends.
 * Both clocks stand still at the fixture's time, so neither the date nor a slow machine changes a bill.
 * Nothing is mined before `startMining`, so that every session can be read as the release left it.
 */
export async function openRelease(t, databaseUrl) {
  const { now, keys, operatorToken, stations } = readFixture("manifest.json");
  const deployment = readFixture("deployment.json");
  let nowMs = Date.parse(now);
  const clock = { nowMs: () => nowMs };

  const chargers = {};
  let app;
  const flags = ["--no-mining", "--timestamp", String(nowMs / 1000)];
  const anvil = await startEmbeddedChain({ stateFile: unpackFixture("chain.json"), flags });
  t.after(async () => {
    await Promise.all(Object.values(chargers).map((charger) => charger.close()));
    await app?.close();
    await anvil.stop();
  });
  const chain = createTestClient({ mode: "anvil", transport: http(anvil.rpcUrl) }).extend(publicActions);
  await chain.setBlockTimestampInterval({ interval: 0 });

  const errors = [];
  app = await startApp({
    ...LOOPBACK,
    host: "127.0.0.1",
    port: 0,
    rpcUrl: anvil.rpcUrl,
    deployment,
    oracle: privateKeyToAccount(keys.oracle),
    databaseUrl,
    operatorToken,
    confirmations: 0,
    pollIntervalMs: 100,
    minRelayedClaim: 0n,
    relayer: { batchWaitMs: 0 },
    clock,
    logger: pino({ level: "error" }, { write: (line) => errors.push(line) }),
  });
  await app.catchUp();

  const { url } = app;
  const clients = { operator: { url, token: operatorToken } };
  const addresses = {};
  for (const name of ["prepayingDriver", "cardDriver", "owner"]) {
    const account = privateKeyToAccount(keys[name]);
    addresses[name] = account.address;
    clients[name] = await signIn({ url }, account);
  }

  return {
    url,
    chain,
    clients,
    addresses,
    /** By station id, after `connectChargers`. */
    chargers,
    /** What the server has logged as an error. */
    errors,

    readContract: (functionName, ...args) =>
      chain.readContract({ address: deployment.contract, abi: chargeCoinAbi, functionName, args }),

    async connectChargers() {
      for (const station of stations) chargers[station.id] = await connectCharger(url, station, clock);
    },

    async startMining() {
      await chain.setAutomine(true);
      await chain.mine({ blocks: 1 });
    },

    /** Moves both clocks forward, and runs what falls due. */
    async moveTo(time) {
      await chain.setNextBlockTimestamp({ timestamp: BigInt(Date.parse(time) / 1000) });
      await chain.mine({ blocks: 1 });
      nowMs = Date.parse(time);
      await app.catchUp();
    },

    /** Resolves with the session, once it has this status. */
    waitForStatus(id, status) {
      let session;
      const probe = async () => {
        session = await request(clients.operator, "GET", `/api/admin/sessions/${id}`);
        return session.status === status && session;
      };
      return eventually(probe, () => `status ${status} of ${JSON.stringify(session)}`);
    },
  };
}
