/** Checks every claim of audit/README.md, prints one table, and fails if any part fails or ran nothing. */
import { Argument, Command } from "commander";
import { checkBuild, checkMappingKeys, checkPinnedCompiler, checkSize } from "./build.ts";
import { checkInvariants, checkReach } from "./invariants.ts";
import { type Part, runParts, selectParts } from "./parts.ts";
import { checkPlantedFaults } from "./planted-faults.ts";
import { LOG_FOLDER } from "./programs.ts";
import { checkSlither } from "./slither.ts";
import { checkCoverage, checkDesk, checkFindings, checkGas, checkSignatures } from "./suites.ts";

const CONCURRENCY = 2;
const PARTS: Part[] = [
  { name: "build", check: checkBuild },
  { name: "size", needs: ["build"], check: checkSize },
  { name: "findings", check: checkFindings },
  { name: "F-05", needs: ["build", "findings"], check: checkPinnedCompiler },
  { name: "F-06", needs: ["build", "findings"], check: checkMappingKeys },
  { name: "invariants", needs: ["findings"], check: checkInvariants },
  { name: "reach", needs: ["invariants"], check: checkReach },
  { name: "faults", needs: ["reach"], check: checkPlantedFaults },
  { name: "signatures", needs: ["build"], check: checkSignatures },
  { name: "desk", needs: ["signatures"], check: checkDesk },
  { name: "coverage", check: checkCoverage },
  { name: "slither", check: checkSlither },
  { name: "gas", needs: ["signatures"], check: checkGas },
];

const { args } = new Command("audit")
  .addArgument(new Argument("[parts...]", "run only these, and what they need").choices(PARTS.map(({ name }) => name)))
  .parse();
const parts = selectParts(PARTS, args);

console.error(`Running ${parts.length} of the audit's ${PARTS.length} parts. Logs are in ${LOG_FOLDER}.`);
const rows = await runParts(parts, CONCURRENCY, ({ name, result, detail }) =>
  console.error(result === "pass" ? `✔ ${name}` : `✘ ${name}: ${detail}`),
);

const line = (name: string, result: string, time: string, detail: string) =>
  `${name.padEnd(12)}${result.padEnd(7)}${time.padStart(6)}  ${detail}`;
console.log(`\n${line("Part", "Result", "Time", "Detail")}`);
for (const { name, result, seconds, detail } of rows) {
  console.log(line(name, result, `${seconds} s`, detail.replace(/:?\n.*/s, ": see above")));
}
const failed = rows.filter(({ result }) => result !== "pass").length;
console.log(`\naudit: ${rows.length - failed} passed, ${failed} failed`);
if (failed > 0) process.exitCode = 1;
