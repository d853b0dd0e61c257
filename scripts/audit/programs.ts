import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, closeSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";

type Finished = Awaited<ReturnType<typeof run>>;
export const LOG_FOLDER = ".audit/logs";
const HARDHAT = "node_modules/hardhat/dist/src/cli.js";

/** Runs a program to its end, and keeps all that it prints in the log called `name`. */
export async function run(name: string, [program, ...args]: [string, ...string[]], env = {}) {
  mkdirSync(LOG_FOLDER, { recursive: true });
  const logFile = `${LOG_FOLDER}/${name}.log`;
  const log = openSync(logFile, "w");
  const child = spawn(program, args, { stdio: ["ignore", log, log], env: { ...process.env, ...env } });
  const [code] = await once(child, "close").catch((error: Error) => {
    appendFileSync(log, `${program} could not be started: ${error.message}\n`);
    return [null];
  });
  closeSync(log);
  return { succeeded: code === 0, output: stripVTControlCharacters(readFileSync(logFile, "utf8")), logFile };
}

/** Hardhat on the shipped build, which `npm test` shares. */
export function hardhat(name: string, args: string[]): Promise<Finished> {
  return run(name, [process.execPath, HARDHAT, ...args]);
}

/** Hardhat on one of the builds of `audit/hardhat.config.ts`. */
export function auditHardhat(build: string, args: string[], { name = build, env = {} } = {}): Promise<Finished> {
  const config = ["--config", "audit/hardhat.config.ts"];
  return run(name, [process.execPath, HARDHAT, ...config, ...args], { ...env, AUDIT_BUILD: build });
}

export function requireSuccess({ succeeded, output, logFile }: Finished): string {
  if (succeeded) return output;
  throw new Error(`${logFile} ends:\n${output.trimEnd().split("\n").slice(-30).join("\n")}`);
}
