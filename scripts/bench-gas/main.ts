/** Measures gas from receipts, and fails if a figure misses its target or has regressed. See docs/figures.md. */
import { readFileSync, writeFileSync } from "node:fs";
import { Command } from "commander";
import { z } from "zod";
import { type BenchChain, startBenchChain } from "./bench-chain.ts";
import { measureChargeCoin } from "./measure-chargecoin.ts";
import { measureDesk } from "./measure-desk.ts";
import { measureV1 } from "./measure-v1.ts";
import { type Figures, missedTargets, regressions, TARGETS } from "./verdict.ts";

/** Each gets a chain of its own, and adds its figures to the table. */
const MEASUREMENTS: ((chain: BenchChain) => Promise<Figures>)[] = [measureChargeCoin, measureDesk, measureV1];
const BASELINE_FILE = new URL("baseline.json", import.meta.url);

const { json, update } = new Command("bench:gas")
  .option("--json", "print the figures as JSON")
  .option("--update", "make these figures the baseline")
  .parse()
  .opts<{ json?: true; update?: true }>();

const figures: Figures = {};
for (const measure of MEASUREMENTS) {
  const chain = await startBenchChain();
  Object.assign(figures, await measure(chain).finally(chain.stop));
}

const figuresJson = `${JSON.stringify(figures, null, 2)}\n`;
if (update) writeFileSync(BASELINE_FILE, figuresJson);
const baseline = z.record(z.string(), z.int()).parse(JSON.parse(readFileSync(BASELINE_FILE, "utf8")));

if (json) {
  process.stdout.write(figuresJson);
} else {
  const rows = Object.entries(figures).map(([name, gas]) => {
    const target = TARGETS[name];
    return [name, { gas, baseline: baseline[name], ...(target && { target }) }];
  });
  console.table(Object.fromEntries(rows));
}

for (const failure of [...missedTargets(figures), ...regressions(figures, baseline)]) {
  console.error(failure);
  process.exitCode = 1;
}
