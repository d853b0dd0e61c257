// Runs the test files that match these patterns with Node's own runner. In CI a skipped test fails the run.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";

const reporters = [
  ["spec", "stdout"],
  ["./test/support/no-skips.ts", "stderr"],
].flatMap(([name, destination]) => [`--test-reporter=${name}`, `--test-reporter-destination=${destination}`]);

// A test file spends much of its time waiting for its chain, its sockets or its browser.
const concurrency = Math.min(8, availableParallelism() + 1);
const flags = ["--test", `--test-concurrency=${concurrency}`, "--test-timeout=900000", ...reporters];
const env = { ...process.env, NODE_COMPILE_CACHE: join(import.meta.dirname, "../node_modules/.cache/compiled") };

process.exitCode =
  spawnSync(process.execPath, [...flags, ...process.argv.slice(2)], { env, stdio: "inherit" }).status ?? 1;
