import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A server that can be stopped and started again. `ready` matches what it prints once it serves. */
export function serverProcess({ command, args, options, ready, stopSignal }) {
  let running: { child; ended } | undefined;
  const stopAtExit = () => running?.child.kill(stopSignal);

  async function start() {
    if (running) return;
    const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
    running = { child, ended: once(child, "exit") };
    process.once("exit", stopAtExit);
    let output = "";
    await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (text) => {
          output = (output + text).slice(-4000);
          if (ready.test(output)) resolve();
        });
      }
      running.ended.then(() => reject(new Error(`${command} ended:\n${output}`)), reject);
    });
  }

  async function stop(signal = stopSignal) {
    running?.child.kill(signal);
    await running?.ended;
    running = undefined;
    process.off("exit", stopAtExit);
  }

  return { start, stop, restart: (signal) => stop(signal).then(start), signal: (name) => running.child.kill(name) };
}
