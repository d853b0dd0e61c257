import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

interface Server {
  command: string;
  args: string[];
  options?: SpawnOptions;
  ready: RegExp;
  stopSignal?: NodeJS.Signals;
}

/** A server that can be stopped and started again. `ready` matches what it prints once it serves. */
export function serverProcess({ command, args, options, ready, stopSignal }: Server) {
  let running: { child: ChildProcess; ended: Promise<unknown> } | undefined;
  const stopAtExit = () => running?.child.kill(stopSignal);

  async function start() {
    if (running) return;
    const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
    const ended = once(child, "exit");
    running = { child, ended };
    process.once("exit", stopAtExit);
    let output = "";
    await new Promise<void>((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (text) => {
          output = (output + text).slice(-4000);
          if (ready.test(output)) resolve();
        });
      }
      ended.then(() => reject(new Error(`${command} ended:\n${output}`)), reject);
    });
  }

  async function stop(signal = stopSignal) {
    running?.child.kill(signal);
    await running?.ended;
    running = undefined;
    process.off("exit", stopAtExit);
  }

  return {
    start,
    stop,
    restart: (signal?: NodeJS.Signals) => stop(signal).then(start),
    signal: (name: NodeJS.Signals) => running?.child.kill(name),
  };
}
