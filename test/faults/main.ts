import { randomInt } from "node:crypto";
import { appendFileSync, writeFileSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import { noPostgres } from "../support/postgres.ts";
import { noRedis } from "../support/redis.ts";
import { faultKinds } from "./faults.ts";
import { startNetwork } from "./network.ts";
import { comeToRest, judge, play } from "./run.ts";

const SHOWN = 20;

const whole = (least, most) => (text) => {
  if (/^\d+$/.test(text) && text >= least && text <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};

const command = new Command("npm run test:faults --")
  .description("run a fleet against real servers through faults, and check that every session settled exactly once")
  .option("--seed <number>", "decides the sessions and the faults (default: a random one)", whole(0, 2 ** 32 - 1))
  .option("--sessions <count>", "the least number of sessions", whole(1, 100_000), 48)
  .option("--faults <count>", "how many faults (default: one of each kind)", whole(0, 100_000))
  .option("--nodes <count>", "1 runs on SQLite, and more on PostgreSQL and Redis", whole(1, 8), 1)
  .option("--log <file>", "write the servers' logs and the faults to this file")
  .parse();
const { nodes, sessions, seed = randomInt(2 ** 32), log: logFile, ...given } = command.opts();
const { faults = Object.keys(faultKinds(nodes)).length } = given;
const options = { seed, sessions, faults, nodes, stations: Math.min(48, Math.max(6, Math.ceil(sessions / 30))) };
if (nodes > 1 && (noPostgres || noRedis)) command.error(`--nodes ${nodes} cannot run: ${noPostgres || noRedis}`);
if (logFile) writeFileSync(logFile, "");

const [injected, outcomes, failures, lastLines] = [new Map(), new Map(), [], []];
const counter =
  (counts) =>
  (name, more = 1) =>
    counts.set(name, (counts.get(name) ?? 0) + more);
const verdict = { count: counter(outcomes), fail: (failure) => failures.push(failure) };
const total = (counts) => [...counts.values()].reduce((sum, count) => sum + count, 0);

function log(line) {
  if (lastLines.push(line) > SHOWN) lastLines.shift();
  if (logFile) appendFileSync(logFile, `${new Date().toISOString()} ${line}\n`);
}

function printCounts(title, counts) {
  console.log(`\n${title}`);
  for (const name of [...counts.keys()].sort()) console.log(`${String(counts.get(name)).padStart(8)}  ${name}`);
}

const closers = [];
let isClosing = false;
function defer(close) {
  closers.push(close);
  if (isClosing) throw new Error("the run is over");
}

async function run() {
  const network = await startNetwork(options, { defer, log, onCrash: verdict.fail });
  verdict.count("sessions played", await play(network, options, { tally: counter(injected), log, defer }));
  if (total(injected) < faults) verdict.fail(`only ${total(injected)} of ${faults} faults found something to strike`);
  await comeToRest(network).catch((error) => verdict.fail(error.message));
  await judge(network, verdict);
}

const brokenOff = new Promise((_, reject) => {
  process.on("uncaughtException", reject);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => reject(new Error(`got ${signal}`)));
});

const again = `npm run test:faults -- --seed ${seed} --sessions ${sessions} --faults ${faults} --nodes ${nodes}`;
console.log(`Seed ${seed}, ${options.stations} chargers: ${again}`);
await Promise.race([run(), brokenOff]).catch((error) => verdict.fail(`the run broke off: ${error.stack}`));
isClosing = true;
while (closers.length > 0) await Promise.try(closers.pop()).catch((error) => verdict.fail(`clean-up: ${error}`));

printCounts(`Faults injected: ${total(injected)}`, injected);
printCounts("Outcome", outcomes);
if (failures.length === 0) console.log(`\nPassed in ${Math.round(process.uptime())} s, with seed ${seed}.`);
else {
  console.log(`\nThe last of the log\n${lastLines.join("\n")}\n\nFailures: ${failures.length}`);
  console.log(`${failures.slice(0, SHOWN).join("\n")}\n\nTo run it again: ${again}`);
}
// Drivers of a run that broke off are still waiting.
process.exit(failures.length === 0 ? 0 : 1);
