import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

const MAIN = join(import.meta.dirname, "../../backend/cli/main.ts");
export const folder = mkdtempSync(join(tmpdir(), "replay-test-"));
after(() => rmSync(folder, { recursive: true }));

/** Runs the command in a process group and a temporary folder of its own, and checks that both are empty after. */
export async function replay(args, onProgress) {
  const temporary = mkdtempSync(join(folder, "tmp-"));
  // Node's cache of compiled modules is meant to stay, and would otherwise be in the temporary folder.
  const env = { NODE_COMPILE_CACHE: join(folder, "compiled"), ...process.env, TMPDIR: temporary, NO_COLOR: "1" };
  const child = spawn(process.execPath, [MAIN, "replay", ...args], { env, detached: true });
  let [stdout, stderr] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
    if (text.includes(" 25%")) onProgress?.(child);
  });
  const [code] = await once(child, "close");
  // After a crash the chain has been told to end, but not waited for. It removes its own folder as it goes.
  for (let tries = 600; child.stderr.readableAborted && tries > 0 && readdirSync(temporary).length > 0; tries--)
    await sleep(100);
  assert.deepEqual(readdirSync(temporary), []);
  if (!child.stderr.readableAborted) assert.throws(() => process.kill(-child.pid, 0), { code: "ESRCH" });
  return { code, stdout, stderr };
}

export async function figures(...args) {
  const { code, stdout, stderr } = await replay([...args, "--json"]);
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}
