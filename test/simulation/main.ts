import { randomInt } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { withTempFolder } from "../../backend/platform/temp-folder.ts";
import { whole } from "../support/whole-number.ts";
import { simulate } from "./simulate.ts";
import { SERVER_FAULTS } from "./world/server-faults.ts";
import { STATION_FAULTS } from "./world/station-faults.ts";

const STORIES_SHOWN = 5;
const FAULTS = [
  ...Object.keys({ ...SERVER_FAULTS, ...STATION_FAULTS }),
  ...["lostMessage", "repeatedMessage", "siteLimit", "absentVehicle"],
];

const command = new Command("npm run test:simulation --")
  .description("play a world of people, odd chargers and faults against the real server, and check every bill")
  .option("--seed <number>", "decides the whole world (default: a random one)", whole(0, 2 ** 32 - 1))
  .option("--sessions <count>", "the least number of sessions", whole(1, 100_000), 1000)
  .addOption(new Option("--without <faults...>", "leave these faults out").choices(FAULTS).default([], "none"))
  .option("--postgres", "run the server on PostgreSQL, where a seed does not replay exactly")
  .option("--keep <folder>", "leave the server's database in this new folder")
  .option("--json", "print the result as JSON")
  .parse();
const { seed = randomInt(2 ** 32), sessions, without, postgres, keep, json } = command.opts();
const replay = [
  `npm run test:simulation -- --seed ${seed} --sessions ${sessions}`,
  postgres ? "--postgres" : [],
  without.length > 0 ? "--without" : [],
  without,
]
  .flat()
  .join(" ");

function print(result) {
  const list = (counts) =>
    Object.entries(counts)
      .map(([name, count]) => `${count} ${name}`)
      .join(", ");
  for (const { rule, detail, story } of result.violations.slice(0, STORIES_SHOWN))
    console.log(`\n${rule}: ${detail}\n${story.join("\n")}`);
  console.log(
    `\n${result.sessions} sessions in ${result.minutes} simulated minutes and ${Math.round(process.uptime())} s`,
  );
  console.log(`${result.faults} faults: ${list(result.faultsByKind)}\nVisits by their bill: ${list(result.bills)}`);
  console.log(`${result.overcharged} overcharged, ${result.violations.length} violations, digest ${result.digest}`);
  if (result.violations.length > 0) console.log(`To play it again: ${replay}`);
}

console.error(`Seed ${seed}: ${replay}`);
const run = (directory) => simulate({ seed, sessions, without, postgres }, directory);
const result = await (keep ? run(keep) : withTempFolder(join(tmpdir(), "chargecoin-simulation-"), run));
if (json) console.log(JSON.stringify(result, null, 2));
else print(result);
process.exitCode = result.violations.length > 0 ? 1 : 0;
