/**
 * Puts faults into the contracts, one at a time, and fails unless the tests notice them. See audit/mutation.md.
 *
 * 1. The unmutated contract must pass every test. Each contract meets only its own tests in test/contracts.
 * 2. A build with a probe before each statement shows which tests reach which mutants. A mutant meets those tests, or
 *    all of them if it is in a constant, a function's header or code that their shared set-up runs.
 * 3. Up to 20 mutants share a build. Each is deployed on an empty chain and tested until the first failure.
 * 4. Each killing test must then pass with the fault switched off, or the run stops.
 *
 * A call gets at most 3,000,000 gas, so an endless loop fails its test. A test that takes five minutes is a time-out,
 * not a kill. For a new survivor, write the test that kills it. If there can be none, copy its name from the output
 * into the file of explanations, with the reason.
 */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { buildBatches } from "./batches.ts";
import { build, buildSubject, readSources, SUBJECTS, subjectOf } from "./compiler.ts";
import { generateMutants } from "./mutants.ts";
import { measureReach } from "./reach.ts";
import { isAlive, RESULTS_FILE, type Result, readResults, writeResults } from "./results.ts";
import { loadSuite } from "./suite.ts";
import { requirePass, tryBatch } from "./trial.ts";
import { explanationsSchema, findFailures, tally } from "./verdict.ts";

const EXPLANATIONS_FILE = "audit/mutation-survivors.json";

const command = new Command("audit:mutation")
  .option("--only <file>", "mutate one file, such as Pricing.sol")
  .option("--survivors", "try only the mutants that no earlier run has killed")
  .parse();
const { only, survivors } = command.opts<{ only?: string; survivors?: true }>();
// So that the temporary build is removed.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
process.chdir(join(import.meta.dirname, "../.."));

const explanations = explanationsSchema.parse(JSON.parse(readFileSync(EXPLANATIONS_FILE, "utf8")));
const sources = readSources("contracts/**/*.sol");
const mutants = generateMutants(sources);
const names = new Set(mutants.map(({ name }) => name));
const known = new Map(readResults().flatMap((result) => (names.has(result.name) ? [[result.name, result]] : [])));

const inFile = mutants.filter(({ file }) => only === undefined || basename(file) === basename(only));
if (inFile.length === 0) command.error(`No file of contracts/ that has mutants is named ${only}`);
const chosen = inFile.filter(({ name }) => {
  const earlier = known.get(name);
  return !survivors || !earlier || isAlive(earlier);
});

const originals = SUBJECTS.map((subject) => [subject, buildSubject(sources, subject)] as const);
const mocks = readSources("test/contracts/mocks/*.sol");
const suite = await loadSuite([
  ...originals.map(([, built]) => built),
  ...build({ ...sources, ...mocks }, Object.keys(mocks)),
]);

const results: Result[] = [];
for (const [subject, original] of originals) {
  const own = chosen.filter(({ file }) => subjectOf(file) === subject);
  if (own.length === 0) continue;
  // Each contract must be pinned down by its own tests.
  const tests = { ...suite, titles: suite.titlesOf(subject) };
  await requirePass(tests, original, tests.titles);
  console.log(`The unmutated ${subject} passes all its ${tests.titles.length} tests.`);

  const reachOf = await measureReach(tests, sources, subject, own);
  for (const batch of buildBatches(sources, original, own)) {
    results.push(...(await tryBatch(tests, batch, reachOf, known)));
    writeResults([...known.values()]);
    console.error(`Tried ${results.length} of ${chosen.length} mutants; ${results.filter(isAlive).length} alive`);
  }
  await requirePass(tests, original, []);
}

for (const column of ["file", "kind"] as const) {
  const groups = Map.groupBy(results, (result) => basename(result[column]));
  const rows = [...groups, ["all", results] as const].map(([name, group]) => [name, tally(group)]);
  console.table(Object.fromEntries(rows));
}
const invalid = results.filter(({ outcome }) => outcome === "invalid");
console.log(`${invalid.length} more did not compile, and are left out.`);
for (const { name, cause } of invalid) console.log(`  ${name}\n    ${cause}`);
console.log(`Each mutant, with the test that killed it: ${RESULTS_FILE}`);

const failures = findFailures(results, names, new Set(explanations.flatMap((each) => each.mutants)));
for (const failure of failures) console.error(failure);
if (failures.length > 0) command.error(`The mutation run failed. Explanations are in ${EXPLANATIONS_FILE}.`);
