import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { freePort, serverProcess } from "./server-process.ts";

/** For the `skip` option of a test. */
export const noRedis = spawnSync("redis-server", ["--version"]).status !== 0 && "Redis is not installed";

/** A throwaway server on a loopback port, which `stop`, `start` and `restart` keep. It stores nothing on disk. */
export async function startRedis() {
  const port = await freePort();
  const server = serverProcess({
    command: "redis-server",
    args: ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--appendonly", "no"],
    options: { cwd: tmpdir() },
    ready: /Ready to accept connections/,
    stopSignal: "SIGKILL",
  });
  await server.start();
  return { ...server, port, url: `redis://127.0.0.1:${port}`, close: () => server.stop() };
}
