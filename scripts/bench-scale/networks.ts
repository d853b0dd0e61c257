import { join } from "node:path";
import { startPostgres } from "../../test/support/postgres.ts";
import { startRedis } from "../../test/support/redis.ts";
import type { fleet } from "../bench-load/fleet.ts";
import type { Size } from "../bench-load/participants.ts";
import type { productServer } from "../bench-load/product-server.ts";
import { type Remote, startRemote } from "../bench-load/remote.ts";
import type { Side } from "../bench-load/rig.ts";
import type { secondNode } from "./second-node.ts";
import type { slowLine } from "./slow-line.ts";

/** One of the two networks that are compared, with its own chain and chargers. */
export interface Network extends Side<typeof productServer> {
  databaseUrl: string;
  second?: Remote<typeof secondNode>;
  /** Ends what its nodes needed. */
  close(): Promise<unknown>;
}

export async function startSingle(size: Size, directory: string): Promise<Network> {
  const server = await startRemote<typeof productServer>("product-server.ts", directory);
  await server.call("populate", size);
  const chargers = await startFleet([await server.call("url")], size);
  return { server, fleet: chargers, databaseUrl: join(directory, "chargecoin.sqlite"), close: chargers.kill };
}

export async function startCluster(size: Size, directory: string, delayMs: number): Promise<Network> {
  const [postgres, redis, line] = await Promise.all([
    startPostgres(),
    startRedis(),
    startRemote<typeof slowLine>("../bench-scale/slow-line.ts", String(delayMs)),
  ]);
  const shared = { databaseUrl: await line.call("open", postgres.url), redisUrl: await line.call("open", redis.url) };
  const server = await startRemote<typeof productServer>("product-server.ts", directory, JSON.stringify(shared));
  const settings = JSON.stringify({ ...(await server.call("settings")), ...shared });
  const second = await startRemote<typeof secondNode>("../bench-scale/second-node.ts", settings);
  await server.call("populate", size);
  const chargers = await startFleet(await Promise.all([server.call("url"), second.call("url")]), size);
  const close = (): Promise<unknown> => Promise.all([chargers.kill(), line.kill(), postgres.close(), redis.close()]);
  return { server, second, fleet: chargers, databaseUrl: postgres.url, close };
}

function startFleet(urls: string[], size: Size): Promise<Remote<typeof fleet>> {
  return startRemote("fleet.ts", JSON.stringify(urls), JSON.stringify(size));
}

/** Moves the nodes', the chain's and the chargers' clocks. */
export async function advance({ server, second, fleet }: Network, seconds: number): Promise<void> {
  const aheadMs = await server.call("advance", seconds);
  await Promise.all([second?.call("setClock", aheadMs), fleet.call("setClock", aheadMs)]);
}
