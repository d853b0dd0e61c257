// Reads a file at each limit and just past it, each in a process of its own with a capped heap.
// Fails on a wrong verdict, or when a process runs out of memory. An argument picks the cases whose names contain it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CASES, type Case } from "./cases.ts";
import type { Measurement } from "./read-one.ts";

const HEAP_MB = { table: 512, fleet: 64 };

function measure({ reader }: Case, path: string): Measurement | undefined {
  const command = [`--max-old-space-size=${HEAP_MB[reader]}`, join(import.meta.dirname, "read-one.ts"), reader, path];
  // On Linux, a process that is started directly inherits this one's peak memory. One that a shell forks does not.
  const shell = ["-c", '"$@"; exit $?', "sh", process.execPath, ...command];
  const { status, stdout } = spawnSync("sh", shell, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  return status === 0 ? (JSON.parse(stdout) as Measurement) : undefined;
}

function isRight({ expected }: Case, verdict: Measurement["verdict"] | undefined): boolean {
  return typeof expected === "number" ? verdict === expected : expected.test(String(verdict));
}

const folder = mkdtempSync(join(tmpdir(), "bench-files-"));
const path = join(folder, "file");
console.log(`The heap is capped at ${HEAP_MB.table} MB, and at ${HEAP_MB.fleet} MB for a fleet.\n`);
console.log("| File | Size | Verdict | Processor time | Peak memory |\n|---|--:|---|--:|--:|");
try {
  for (const each of CASES.filter(({ name }) => name.includes(process.argv[2] ?? ""))) {
    writeFileSync(path, each.make());
    const result = measure(each, path);
    const start = `| ${each.name} | ${Math.ceil(statSync(path).size / 1000).toLocaleString("en")} kB |`;
    if (result && isRight(each, result.verdict)) {
      const verdict = typeof result.verdict === "number" ? "read" : "refused";
      console.log(
        `${start} ${verdict} | ${(result.processorMs / 1000).toFixed(2)} s | ${result.peakMb.toFixed(0)} MB |`,
      );
    } else {
      console.log(`${start} WRONG: ${result?.verdict ?? "crashed or ran out of memory"} | | |`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
