import { setTimeout as sleep } from "node:timers/promises";
import type { bareServer } from "./bare-server.ts";
import type { fleet } from "./fleet.ts";
import type { Size } from "./participants.ts";
import type { productServer } from "./product-server.ts";
import { type Remote, startRemote } from "./remote.ts";

/** A server and its chargers. */
export interface Side<Server extends typeof bareServer = typeof bareServer> {
  server: Remote<Server>;
  fleet: Remote<typeof fleet>;
}

export interface Rig {
  size: Size;
  product: Side<typeof productServer>;
  bare: Side;
}

export type Figures = Record<string, number>;

export async function startRig(size: Size, directory: string): Promise<Rig> {
  const withFleet = async <Server extends typeof bareServer>(server: Remote<Server>): Promise<Side<Server>> => {
    const url = await (server as Remote<typeof bareServer>).call("url");
    return { server, fleet: await startRemote("fleet.ts", JSON.stringify([url]), JSON.stringify(size)) };
  };
  const [product, bare] = await Promise.all([
    startRemote<typeof productServer>("product-server.ts", directory).then(withFleet),
    startRemote<typeof bareServer>("bare-server.ts").then(withFleet),
  ]);
  await product.server.call("populate", size);
  return { size, product, bare };
}

export async function killRig({ product, bare }: Rig): Promise<void> {
  await Promise.all([product.server.kill(), bare.server.kill()]);
  await Promise.all([product.fleet.kill(), bare.fleet.kill()]);
}

/** Moves the backend's, the chain's and the chargers' clocks. */
export async function advance({ product, bare }: Rig, seconds: number): Promise<void> {
  const aheadMs = await product.server.call("advance", seconds);
  await Promise.all([product.fleet.call("setClock", aheadMs), bare.fleet.call("setClock", aheadMs)]);
}

export async function untilSettled({ product }: Pick<Rig, "product">): Promise<void> {
  const deadlineMs = Date.now() + 300_000;
  while ((await product.server.call("countSettling")) > 0) {
    if (Date.now() > deadlineMs) throw new Error("some sessions were never settled");
    await sleep(100);
  }
}

/** The processor time that a server spends while the work is done. */
export async function withCpu<Result>({ server }: Side, work: () => Promise<Result>): Promise<[Result, number]> {
  const before = await server.call("cpuMicroseconds");
  const result = await work();
  return [result, (await server.call("cpuMicroseconds")) - before];
}

/** By nearest rank. */
export function percentile(values: number[], percent: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1] ?? Number.NaN;
}
