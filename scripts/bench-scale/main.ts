/** Compares two nodes on PostgreSQL and Redis with one node on SQLite. See docs/figures.md. */
import { loadavg } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { noPostgres } from "../../test/support/postgres.ts";
import { noRedis } from "../../test/support/redis.ts";
import { count, makeDirectory, report, step } from "../bench-load/command-line.ts";
import { percentile, untilSettled } from "../bench-load/rig.ts";
import { findDiscrepancies } from "../bench-load/verify.ts";
import { advance, type Network, startCluster, startSingle } from "./networks.ts";

const DELAY_MS = 2;
const TARGET = 0.5;
const READINGS_PER_ROUND = 10;

const program = new Command("bench:scale")
  .option("--chargers <count>", "how many charge at once, each with a driver of its own", count(2000), 1000)
  .option("--rounds <count>", "timed rounds of readings, and of sessions", count(10), 3)
  .option("--profile <file>", "write the CPU profile of the cluster's second node")
  .option("--json", "print the figures as JSON");
const { chargers, rounds, profile, json } = program
  .parse()
  .opts<{ chargers: number; rounds: number; profile?: string; json?: true }>();
const missing = noPostgres || noRedis;
if (missing) program.error(missing);

/** How long the leading node has taken to relay and index each round's settlements. */
const settlingSeconds: number[] = [];

/** A tap, a start, a reading and a stop at every charger. The clock's move and the settling are not timed. */
async function timeSessions(network: Network): Promise<number> {
  const { server, fleet } = network;
  const starting = await fleet.call("startCharging");
  await advance(network, 60);
  await server.call("setMining", false);
  const ending = (await fleet.call("sendReadings", 1)).seconds + (await fleet.call("stopCharging", chargers));
  const unfinished = await server.call("countCharging");
  if (unfinished > 0) throw new Error(`${unfinished} sessions were stopped, and have no settlement queued`);
  const minedFromMs = performance.now();
  await server.call("setMining", true);
  await untilSettled({ product: network });
  if (network === cluster) settlingSeconds.push((performance.now() - minedFromMs) / 1000);
  return starting + ending;
}

async function timeReadings(network: Network): Promise<number> {
  await advance(network, READINGS_PER_ROUND * 60);
  return (await network.fleet.call("sendReadings", READINGS_PER_ROUND)).seconds;
}

/** The networks take turns, so that both meet the same machine. The first round only warms the compilers up. */
async function compare(name: string, each: number, times: number, time: (network: Network) => Promise<number>) {
  await Promise.all(networks.map(time));
  let [singleSeconds, clusterSeconds] = [0, 0];
  for (let round = 0; round < times; round++) {
    singleSeconds += await time(single);
    clusterSeconds += await time(cluster);
  }
  return {
    [`${name}Ratio`]: singleSeconds / clusterSeconds,
    [`${name}sPerSecond`]: (each * times) / clusterSeconds,
    [`${name}sPerSecondOnSqlite`]: (each * times) / singleSeconds,
  };
}

const directory = makeDirectory();
const size = { chargers, charging: chargers, starts: 0, drivers: chargers };
const networks = await step("set-up", () =>
  Promise.all([startSingle(size, join(directory, "single")), startCluster(size, join(directory, "cluster"), DELAY_MS)]),
);
const [single, cluster] = networks;
await step("boot", () => Promise.all(networks.map(({ fleet }) => fleet.call("boot", 0, chargers))));

if (profile) await cluster.second?.call("startProfile");
const sessions = await step("sessions", () => compare("session", chargers, rounds, timeSessions));
await Promise.all(networks.map(({ fleet }) => fleet.call("startCharging")));
const readings = await step("readings", () =>
  compare("reading", chargers * READINGS_PER_ROUND, 3 * rounds, timeReadings),
);
if (profile) await cluster.second?.call("saveProfile", profile);

const failures: string[] = [];
for (const { server, second, fleet, databaseUrl, close } of networks) {
  const records = await fleet.call("fleetRecords");
  await Promise.all([server.kill(), second?.kill()]);
  failures.push(...(await findDiscrepancies(databaseUrl, records)).slice(0, 20));
  await close();
}
const figures: Record<string, number> = {
  chargers,
  ...readings,
  ...sessions,
  settlementsPerSecond: chargers / percentile(settlingSeconds, 50),
  loadAverage: loadavg()[1] ?? 0,
};
for (const name of ["readingRatio", "sessionRatio"])
  if (!((figures[name] ?? 0) >= TARGET)) failures.push(`${name} is below its target of ${TARGET}`);
report(figures, failures, json);
