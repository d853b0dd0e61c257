import { randomUUID } from "node:crypto";
import { createMemoryRateLimiter } from "../../platform/rate-limiter.ts";
import { createChanges } from "../../store/changes.ts";
import type { Cluster, ClusterOptions } from "./cluster.ts";

/** On SQLite a node is alone, and loads neither server's client. */
export async function openCluster(options: ClusterOptions): Promise<Cluster> {
  const nodeId = randomUUID();
  if (options.store.kind === "postgres") return (await import("./join.ts")).joinCluster(options, nodeId);
  if (options.redisUrl) throw new Error("Redis joins nodes that share a PostgreSQL database, and this is SQLite");
  const nothing = async (): Promise<void> => {};
  return {
    nodeId,
    isRedisUp: () => undefined,
    isLeader: () => true,
    liveNodes: () => [nodeId],
    chargers: options.local,
    changes: createChanges(),
    rateLimiter: createMemoryRateLimiter(),
    shareWake: (_name, wake) => wake,
    recordSocket: nothing,
    catchUp: nothing,
    close: nothing,
  };
}
