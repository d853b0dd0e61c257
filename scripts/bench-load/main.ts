/**
 * Measures the backend under load, and fails if it loses a message, bills wrongly or misses a target. See docs/figures.md.
 * SQLite runs with `synchronous=FULL`. Each server has its chargers in a process of their own. Idle stations are admitted
 * only in the backend's view of the chain.
 *
 * - memory: the growth of resident memory after a full collection, from a tenth of the chargers to all of them.
 * - meter: after 30 untimed readings a session, the servers take turns at ten rounds of 10, each sent when the last is
 *   answered. The time for every session's stop and final bill is added.
 * - latency: 5 prepaid starts and 20 taps a second, while each session sends a reading every 10 s and each charger a
 *   heartbeat every 120 s.
 * - reconnect: all sockets drop and dial at once. It ends when each has logged in and had a status answered.
 * - growth: processor time for a reading and for the settlement of two hours of readings, and the median time of 16 list
 *   pages. Old sessions are written by SQL, with their fingerprints and reports but no chain events.
 */
import { loadavg } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { count, makeDirectory, report, step } from "./command-line.ts";
import { measureLatency, measureMemory, measureMeterValues, startCharging } from "./measure.ts";
import { measureGrowth } from "./measure-growth.ts";
import { measureReconnect } from "./measure-reconnect.ts";
import type { Size } from "./participants.ts";
import { type Figures, killRig, type Rig, startRig } from "./rig.ts";
import { findDiscrepancies } from "./verify.ts";

interface Options extends Omit<Size, "drivers"> {
  rounds: number;
  stored: number;
  parts: (keyof typeof PARTS)[];
  profile?: string;
  json?: true;
}

const PARTS = {
  meter: (rig: Rig): Promise<Figures> => measureMeterValues(rig, options.rounds),
  latency: measureLatency,
  reconnect: measureReconnect,
  growth: (rig: Rig): Promise<Figures> => measureGrowth(rig, options.stored),
};
/** For the chain, the database and the API's callers. */
const SPARE_FILES = 500;
const DRIVERS = 50;

const program = new Command("bench:load")
  .option("--chargers <count>", "how many are connected", count(25_000), 10_000)
  .option("--charging <count>", "how many of them are charging", count(10_000), 1000)
  .option("--starts <count>", "prepaid starts to time", count(1000), 150)
  .option("--rounds <count>", "timed rounds of ten readings a session", count(40), 10)
  .option("--stored <count>", "stored sessions, to compare with a tenth as many", count(10_000_000), 1_000_000)
  .addOption(
    new Option("--parts <names...>", "what to measure beside memory")
      .choices(Object.keys(PARTS))
      .default(Object.keys(PARTS)),
  )
  .option("--profile <file>", "write the backend's CPU profile of those parts")
  .option("--json", "print the figures as JSON");
const options: Options = program.parse().opts();
const { chargers, charging, starts } = options;

if (charging < 10) program.error("--charging must be at least 10");
if (charging + starts > chargers) program.error("--chargers must be at least --charging plus --starts");
// Node has already raised its own limit as far as it may.
const { userLimits } = process.report.getReport() as { userLimits?: { open_files: { soft: number | "unlimited" } } };
const openFiles = Number(userLimits?.open_files.soft);
if (openFiles < chargers + SPARE_FILES) {
  program.error(
    `a process may open ${openFiles} files, and needs ${chargers + SPARE_FILES}: raise the limit, or lower --chargers`,
  );
}

const directory = makeDirectory();
const rig = await step("set-up", () => startRig({ chargers, charging, starts, drivers: DRIVERS }, directory));
const { server, fleet } = rig.product;
const measured = await step("memory", () => measureMemory(rig));
await step("warm-up", () => startCharging(rig));
if (options.profile) await server.call("startProfile");
for (const [name, measure] of Object.entries(PARTS)) {
  if (options.parts.some((part) => part === name)) Object.assign(measured, await step(name, () => measure(rig)));
}
if (options.profile) await server.call("saveProfile", options.profile);

const connected = await fleet.call("countConnected");
const fleetRecords = await fleet.call("fleetRecords");
await killRig(rig);
const failures = (await findDiscrepancies(join(directory, "chargecoin.sqlite"), fleetRecords)).slice(0, 20);

const figures: Figures = {
  chargers: connected,
  charging,
  ...measured,
  acknowledgedMessages: fleetRecords.acknowledged.values().reduce((sum, each) => sum + each),
  loadAverage: loadavg()[1] ?? 0,
};
if (connected < chargers) failures.push(`${chargers - connected} chargers lost their connection`);
if ((figures.meterRatio ?? 1) < 0.6) failures.push("meterRatio is below its target of 0.6");
if ((figures.memoryRatio ?? 1) > 1) failures.push("memoryRatio is above its target of 1");
report(figures, failures, options.json);
