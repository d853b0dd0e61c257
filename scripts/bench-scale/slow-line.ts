/** Loopback proxies that hold back what a server answers, as a distance would. */
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { gauges } from "../bench-load/gauges.ts";
import { expose } from "../bench-load/remote.ts";

const delayMs = Number(process.argv[2]);
const held: { dueAtMs: number; socket: Socket; data: Buffer | null }[] = [];

/** A timer can fire early by a millisecond, so the time is checked again. */
function release(): void {
  const nowMs = performance.now();
  const firstEarly = held.findIndex(({ dueAtMs }) => dueAtMs > nowMs);
  for (const { socket, data } of held.splice(0, firstEarly < 0 ? held.length : firstEarly)) {
    if (data) socket.write(data);
    else socket.end();
  }
  if (held.length > 0) setTimeout(release, 1);
}

function hold(socket: Socket, data: Buffer | null): void {
  if (held.push({ dueAtMs: performance.now() + delayMs, socket, data }) === 1) setTimeout(release, delayMs);
}

export const slowLine = expose({
  ...gauges,
  /** Gives the URL of the same server, through a proxy. */
  async open(serverUrl: string): Promise<string> {
    const url = new URL(serverUrl);
    const port = Number(url.port);
    const proxy = createServer({ noDelay: true }, (near) => {
      const far = connect({ port, host: "127.0.0.1", noDelay: true });
      near.on("error", () => far.destroy()).pipe(far);
      far.on("data", (data: Buffer) => hold(near, data));
      far.on("error", () => {}).on("close", () => hold(near, null));
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    url.port = String((proxy.address() as AddressInfo).port);
    return url.href;
  },
});
