import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { startRpcProxy } from "../support/rpc-proxy.ts";
import { clockEnv } from "./clock.ts";

const MAIN = join(import.meta.dirname, "../../backend/cli/main.ts");
const CLOCK = import.meta.resolve("./clock.ts");
/** Even a `kill -9` of the run must leave no server behind. */
const END_WITH_PARENT = "data:text/javascript,process.stdin.on('end',()=>process.exit(1)).resume().unref()";
const FIRST_TRIES = 3;

export function spawnChargecoin(args, env) {
  const preloads = ["--import", END_WITH_PARENT, "--import", CLOCK];
  return spawn(process.execPath, [...preloads, "--", MAIN, ...args], { env: { ...env, ...clockEnv() } });
}

/**
 * `chargecoin serve` under a supervisor, which starts it again whenever it ends, with two RPC endpoints of its own.
 * `url` is set while it serves. `onCrash` hears of an end that nobody caused.
 */
export async function superviseServer({ name, env, rpcUrl, log, onCrash }) {
  const endpoints = [await startRpcProxy(rpcUrl), await startRpcProxy(rpcUrl)];
  const settings = { ...env, PORT: "0", RPC_URL: endpoints[0].url, RPC_FALLBACK_URLS: endpoints[1].url };
  let child;
  let isOver = false;
  let downMs = 0;

  async function live() {
    child = spawnChargecoin(["serve"], settings);
    let hasServed = false;
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        log(`${name} ${line}`);
        if (!line.includes('"msg":"serving"') || child.killed) return;
        hasServed = true;
        server.url = JSON.parse(line).url;
      });
    }
    const [code, signal] = await once(child, "close");
    server.url = undefined;
    // It refuses to start while the database is away.
    if (hasServed && !child.killed) onCrash(`${name} ended by itself, with ${signal ?? `code ${code}`}`);
    return hasServed;
  }

  async function supervise() {
    for (let starts = 1, hasEverServed = false; !isOver; starts++) {
      if (await live()) hasEverServed = true;
      if (!hasEverServed && starts === FIRST_TRIES) break;
      if (!isOver) await sleep(downMs);
      downMs = 200;
    }
    server.hasEnded = true;
  }

  const server = {
    name,
    endpoints,
    url: undefined,
    hasEnded: false,
    /** Says whether it was serving. */
    kill(forMs) {
      if (!server.url) return false;
      [server.url, downMs] = [undefined, forMs];
      return child.kill("SIGKILL");
    },
    async close(signal = "SIGKILL") {
      isOver = true;
      child.kill(signal);
      await supervising;
      for (const endpoint of endpoints) endpoint.close();
    },
  };
  const supervising = supervise();
  return server;
}
