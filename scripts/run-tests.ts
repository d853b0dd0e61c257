// Runs the test files that match these patterns with Node's own runner, each once.
import { spawnSync } from "node:child_process";
import { globSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

const flags = [
  "--test",
  // A test file spends much of its time waiting for its chain, its sockets or its browser.
  `--test-concurrency=${Math.min(8, 2 * availableParallelism() + 1)}`,
  "--test-timeout=900000",
  "--test-reporter=spec",
  "--test-reporter-destination=stdout",
  "--test-reporter=./test/support/refuse-skips.ts",
  "--test-reporter-destination=stderr",
];
const env = { ...process.env, NODE_COMPILE_CACHE: join(import.meta.dirname, "../node_modules/.cache/compiled") };

const unmatched = process.argv.slice(2).find((pattern) => !pattern.startsWith("-") && globSync(pattern).length === 0);
if (unmatched) throw new Error(`no test file matches ${unmatched}`);

const { status } = spawnSync(process.execPath, [...flags, ...process.argv.slice(2)], { env, stdio: "inherit" });
process.exitCode = status ?? 1;
