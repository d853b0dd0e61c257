import { randomInt } from "node:crypto";
import { appendFileSync, writeFileSync } from "node:fs";
import { Command } from "commander";
import { noPostgres } from "../support/postgres.ts";
import { noRedis } from "../support/redis.ts";
import { whole } from "../support/whole-number.ts";
import { faultKinds } from "./faults.ts";
import { startNetwork } from "./network.ts";
import { judgePromises, PROMISED } from "./promises.ts";
import { comeToRest } from "./rest.ts";
import { judge, play } from "./run.ts";
import { describeState } from "./state.ts";

const SHOWN = 20;

const command = new Command("npm run test:faults --")
  .description("run a fleet against real servers through faults, and check that every session settled exactly once")
  .option("--seed <number>", "decides the sessions and the faults (default: a random one)", whole(0, 2 ** 32 - 1))
  .option("--sessions <count>", "the least number of sessions", whole(1, 100_000), 48)
  .option("--faults <count>", "how many faults (default: one of each kind)", whole(0, 100_000))
  .option("--nodes <count>", "1 runs on SQLite, and more on PostgreSQL and Redis", whole(1, 8), 1)
  .option("--play-minutes <count>", "play fewer sessions if need be, and every fault in this time", whole(1, 10_000))
  .option(
    "--limit-seconds <count>",
    "fail if the run takes longer (default: 5 for each session and fault, and 480 at least)",
    whole(1, 2_000_000),
  )
  .option("--log <file>", "write the servers' logs and the faults to this file")
  .parse();
const { nodes, sessions, playMinutes, seed = randomInt(2 ** 32), log: logFile, ...given } = command.opts();
const kinds = Object.keys(faultKinds(nodes));
const { faults = kinds.length, limitSeconds = Math.max(480, 5 * (sessions + faults)) } = given;
const stations = Math.min(48, Math.max(6, Math.ceil(sessions / 30)));
const options = { seed, sessions, faults, nodes, playMinutes, stations };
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

let network;
async function run() {
  network = await startNetwork(options, { defer, log, onCrash: verdict.fail });
  verdict.count("sessions played", await play(network, options, { tally: counter(injected), verdict, log, defer }));
  if (total(injected) < faults) verdict.fail(`only ${total(injected)} of ${faults} faults found something to strike`);
  await comeToRest(network);
  await judge(network, verdict);
  judgePromises(PROMISED, outcomes, verdict);
  if (faults >= kinds.length) judgePromises(kinds, injected, verdict);
}

const brokenOff = new Promise((_, reject) => {
  setTimeout(() => reject(new Error(`it passed its limit of ${limitSeconds} s`)), limitSeconds * 1000);
  process.on("uncaughtException", reject);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => reject(new Error(`got ${signal}`)));
});

const again = `npm run test:faults -- --seed ${seed} --sessions ${sessions} --faults ${faults} --nodes ${nodes}`;
console.log(`Seed ${seed}, ${stations} chargers: ${again}`);
await Promise.race([run(), brokenOff]).catch(async (error) => {
  verdict.fail(`the run broke off: ${error.stack}`);
  console.log(await describeState(network, SHOWN));
});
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
