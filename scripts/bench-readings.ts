// Measures what a session's 5,000th reading costs over its 500th, in each dialect that chargers speak.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { pino } from "pino";
import { parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import type { ChargerMessage } from "../backend/domain/metering/charger-message.ts";
import { FREE_TARIFF } from "../backend/domain/pricing/tariff.ts";
import * as sdk from "../backend/sdk/index.ts";
import { receiveMessage } from "../backend/sessions/messages/receive.ts";
import { type LocalNetwork, startLocalNetwork } from "../backend/simulator/local-network.ts";
import { findLiveSessions } from "../backend/store/sessions/sessions.ts";

const [EARLY, LATE] = [500, 5000];
/** This many readings around each of those are timed. */
const TIMED = 200;
const MAX_RATIO = 1.5;
const STEP_SECONDS = 10;
const WH_PER_STEP = 20;
const OPENING_WH = 40_000;

interface Turn {
  nth: number;
  nowMs: number;
  token: string;
}
type Dialect = (plain: ChargerMessage, turn: Turn) => ChargerMessage[];

const iso = (ms: number): string => new Date(ms).toISOString();
const withSamples = (message: ChargerMessage, changes: object): ChargerMessage => ({
  ...message,
  samples: message.samples.map((sample) => ({ ...sample, ...changes })),
});

const DIALECTS: Record<string, Dialect> = {
  plain: (plain) => [plain],
  stampedAfterItsSample: (plain, { nth, nowMs }) => [{ ...plain, sequenceNumber: nth, timestamp: iso(nowMs + 37) }],
  tokenInEveryEvent: (plain, { nth, token }) => [{ ...plain, sequenceNumber: nth, token, activity: "charging" }],
  noTransactionId: (plain) => [{ ...plain, transactionId: undefined }],
  placeholderId: (plain) => [{ ...plain, transactionId: "0" }],
  oneStrayZero: (plain, { nth }) => [nth === 10 ? withSamples(plain, { value: "0" }) : plain],
  manyStrayZeros: (plain, { nth }) => [nth % 9 === 0 ? withSamples(plain, { value: "0" }) : plain],
  clockNeverSet: (plain, { nth }) => [withSamples(plain, { timestamp: iso(nth * STEP_SECONDS * 1000) })],
  sentTwice: (plain) => [plain, plain],
  statusEachTime: (plain) => [{ kind: "update", connectorId: 1, activity: "charging", samples: [] }, plain],
};

interface Charge {
  /** Sends the next reading, and gives the milliseconds that it took. */
  read(): Promise<number>;
  check(): Promise<void>;
}

async function beginCharge(network: LocalNetwork, stationId: string, dialect: Dialect): Promise<Charge> {
  const { services, url } = network.app;
  const tariff = { ...FREE_TARIFF, perKwh: parseEther("1"), perMinute: parseEther("0.01") };
  await network.addStation({
    id: stationId,
    password: "a-password-for-the-bench",
    ratedPowerW: 22_000,
    timeZone: "UTC",
    tariff,
  });
  const [driver, amount] = [privateKeyToAccount(generatePrivateKey()), parseEther("500")];
  await network.give(driver.address, amount);
  const client = await sdk.signIn({ url }, driver);
  await sdk.topUpDeposit(client, driver, { amount, sessionCap: amount, dailyCap: amount });
  await network.app.catchUp();
  const { token } = await sdk.linkCard(client, { token: driver.address.slice(2, 18), name: "Card" });

  const send = (message: ChargerMessage) => receiveMessage(services, stationId, message, JSON.stringify(message));
  const timestamp = iso(network.clock.nowMs());
  const start = await send({
    kind: "start",
    connectorId: 1,
    token,
    timestamp,
    registerWh: `${OPENING_WH}`,
    samples: [],
  });
  let nth = 0;
  return {
    read: async () => {
      const nowMs = network.clock.nowMs();
      const samples = [{ timestamp: iso(nowMs), value: String(OPENING_WH + ++nth * WH_PER_STEP) }];
      const plain = {
        kind: "update",
        transactionId: String(start.issuedTransactionId),
        connectorId: 1,
        samples,
      } as const;
      const messages = dialect(plain, { nth, nowMs, token });
      const startMs = performance.now();
      for (const message of messages) await send(message);
      return performance.now() - startMs;
    },
    check: async () => {
      const [session] = await findLiveSessions(services.store.db, stationId);
      if (session?.status !== "charging" || session.usage.energyWh !== nth * WH_PER_STEP)
        throw new Error(
          `${stationId} is ${session?.status} at ${session?.usage.energyWh} Wh, not ${nth * WH_PER_STEP}`,
        );
    },
  };
}

/** The old and the young sessions take turns, so that both meet the same machine. */
async function measure(network: LocalNetwork): Promise<Record<string, Record<"earlyMs" | "lateMs" | "ratio", number>>> {
  const beginAll = async (age: string): Promise<Charge[]> => {
    const charges: Charge[] = [];
    for (const [name, dialect] of Object.entries(DIALECTS))
      charges.push(await beginCharge(network, `${name}-${age}`, dialect));
    return charges;
  };
  const run = async (charges: Charge[], steps: number): Promise<number[]> => {
    const meansMs = charges.map(() => 0);
    for (let step = 0; step < steps; step++) {
      await network.clock.advance(STEP_SECONDS);
      // The first reading after the wait for the chain is slower, so each session has its turn at that.
      const [turns, first] = [[...charges.entries()], step % charges.length];
      for (const [index, charge] of [...turns.slice(first), ...turns.slice(0, first)])
        meansMs[index] = (meansMs[index] ?? 0) + (await charge.read()) / steps;
    }
    return meansMs;
  };

  const old = await beginAll("old");
  await run(old, LATE - EARLY);
  const all = [...old, ...(await beginAll("young"))];
  await run(all, EARLY - TIMED / 2);
  const meansMs = await run(all, TIMED);
  for (const charge of all) await charge.check();

  const round = (value: number): number => Number(value.toFixed(2));
  return Object.fromEntries(
    Object.keys(DIALECTS).map((name, index) => {
      const [lateMs = 0, earlyMs = 0] = [meansMs[index], meansMs[index + old.length]];
      return [name, { earlyMs: round(earlyMs), lateMs: round(lateMs), ratio: round(lateMs / earlyMs) }];
    }),
  );
}

const { values } = parseArgs({ options: { json: { type: "boolean" } } });
const directory = mkdtempSync(join(tmpdir(), "chargecoin-bench-"));
const network = await startLocalNetwork({ directory, resumable: false, port: 0, logger: pino({ level: "error" }) });
try {
  const results = await measure(network);
  if (values.json) console.log(JSON.stringify(results));
  else console.table(results);
  if (Object.values(results).some(({ ratio }) => ratio > MAX_RATIO)) process.exitCode = 1;
} finally {
  await network.close();
  rmSync(directory, { recursive: true, force: true });
}
