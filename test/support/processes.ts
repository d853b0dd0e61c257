import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { eventually } from "./network.ts";

const MAIN = join(import.meta.dirname, "../../backend/cli/main.ts");

const running = new Set();
export const scratch = mkdtempSync(join(tmpdir(), "chargecoin-cli-"));

after(async () => {
  for (const command of running) command.signal("SIGTERM");
  await Promise.all([...running].map(({ ended }) => ended));
  rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
});

export function scratchFile(name, content) {
  writeFileSync(join(scratch, name), content);
  return join(scratch, name);
}

/** Starts `chargecoin` as a shell would, in a process group of its own, with only this environment. */
export function launch(args, env = {}, cwd = scratch) {
  const child = spawn(process.execPath, ["--", MAIN, ...args], { cwd, env, detached: true });
  child.stdin.end();
  const command = {
    stdout: "",
    stderr: "",
    /** To the whole group, as a terminal sends it. */
    signal: (name) => process.kill(-child.pid, name),
    prints: (pattern) =>
      eventually(
        () => pattern.exec(command.stdout + command.stderr),
        () => `${pattern} in:\n${command.stdout}${command.stderr}`,
      ),
    ended: once(child, "close").then(([code]) => {
      running.delete(command);
      return { code, stdout: command.stdout, stderr: command.stderr };
    }),
  };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      command[name] += text;
    });
  }
  running.add(command);
  return command;
}

export const chargecoin = (args, env) => launch(args, env).ended;

/** Resolves with the command and its demo.json, once that is there. */
export async function launchDemo(folder, flags = ["--no-history"]) {
  const { CHARGECOIN_PORTAL_DIR } = process.env;
  const command = launch(["demo", "--port", "0", "--data", folder, ...flags], { CHARGECOIN_PORTAL_DIR });
  // Each wait has its own limit, and a history takes a while.
  if (!flags.includes("--no-history"))
    for (const step of ["0%", "25%", "50%", "75%", "Generated "]) await command.prints(new RegExp(`Resumed|${step}`));
  await command.prints(/Ctrl-C stops the demo/);
  const file = join(scratch, folder, "demo.json");
  return { ...JSON.parse(readFileSync(file, "utf8")), command, file, isAnnounced: () => existsSync(file) };
}
