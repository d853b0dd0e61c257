// Runs the test files that match these patterns with Node's own runner. In CI a skipped test fails the run.
// If only a few files fail, they are run once more, one at a time, and any that then pass are named as flaky.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, relative } from "node:path";

const MAX_FILES_RUN_AGAIN = 3;
const env = { ...process.env, NODE_COMPILE_CACHE: join(import.meta.dirname, "../node_modules/.cache/compiled") };

function run(patterns: string[], concurrency: number): { passed: boolean; failedFiles: string[] } {
  const folder = mkdtempSync(join(tmpdir(), "chargecoin-tests-"));
  const list = join(folder, "failed.txt");
  const reporters = [
    ["spec", "stdout"],
    ["./test/support/failed-files.ts", list],
  ].flatMap(([name, destination]) => [`--test-reporter=${name}`, `--test-reporter-destination=${destination}`]);
  const flags = ["--test", `--test-concurrency=${concurrency}`, "--test-timeout=900000", ...reporters];

  const { status } = spawnSync(process.execPath, [...flags, ...patterns], { env, stdio: "inherit" });
  const lines = status !== null && existsSync(list) ? readFileSync(list, "utf8").split("\n").filter(Boolean) : [];
  rmSync(folder, { recursive: true, force: true });
  return { passed: status === 0, failedFiles: [...new Set(lines)].map((file) => relative(".", file)) };
}

// A test file spends much of its time waiting for its chain, its sockets or its browser.
const { passed, failedFiles } = run(process.argv.slice(2), Math.min(8, availableParallelism() + 1));
if (!passed) {
  const isFew = failedFiles.length > 0 && failedFiles.length <= MAX_FILES_RUN_AGAIN;
  const mayRunAgain = isFew && failedFiles.every((file) => file.endsWith(".test.ts"));
  if (mayRunAgain) console.error(`\nRunning again: ${failedFiles.join(", ")}`);
  if (mayRunAgain && run(failedFiles, 1).passed) console.error(`\nFLAKY, and to be fixed: ${failedFiles.join(", ")}`);
  else process.exitCode = 1;
}
