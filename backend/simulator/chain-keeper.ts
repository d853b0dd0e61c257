import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

/*
 * A program: `chain-keeper.ts LOCK_FILE ANVIL FLAGS...`. It runs anvil, prints its address, and makes it save and exit
 * when standard input closes. That happens however the parent ends, even by SIGKILL. LOCK_FILE may be empty.
 */

/** Time for the previous run to finish saving. */
const LOCK_WAIT_MS = 60_000;

const [lock, anvilPath = "", ...flags] = process.argv.slice(2);

const unlock = lock ? (await import("../platform/file-lock.ts")).lockFile(lock, LOCK_WAIT_MS) : () => {};
if (!unlock) {
  console.error("another chain is using its state file");
  process.exit(1);
}

// Even when it keeps no state on disk, a reorganisation makes a folder for it, by default in the home folder.
const cache = mkdtempSync(join(tmpdir(), "chargecoin-anvil-"));
const anvil = spawn(anvilPath, [...flags, "--cache-path", cache], { stdio: ["ignore", "pipe", "pipe"] });
const stop = (): void => void anvil.kill("SIGTERM");
process.stdin.on("close", stop).resume();
process.on("SIGTERM", stop).on("SIGINT", stop).on("SIGHUP", stop);

// anvil must never write to a pipe that is full or has lost its reader: it would block or die before it has saved.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
anvil.stderr.on("data", (chunk: Buffer) => process.stderr.write(chunk));
const lines = createInterface({ input: anvil.stdout }).on("line", (line) => {
  const address = /^Listening on (\S+)/.exec(line)?.[1];
  if (!address) return;
  lines.close();
  anvil.stdout.resume();
  process.stdout.write(`${address}\n`);
});

await once(anvil, "close");
rmSync(cache, { recursive: true, force: true });
unlock();
process.stdin.destroy();
