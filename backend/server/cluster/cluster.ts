import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { ClusterStatus } from "../../api/services.ts";
import type { CentralSystem } from "../../ocpp/central-system.ts";
import { createMemoryRateLimiter, type RateLimiter } from "../../platform/rate-limiter.ts";
import { type Changes, createChanges } from "../../store/changes.ts";
import type { Store } from "../../store/store.ts";

/** The parts that span all nodes. */
export interface Cluster extends ClusterStatus {
  chargers: CentralSystem;
  changes: Changes;
  rateLimiter: RateLimiter;
  /** Returns the function that runs `wake` on every node. */
  shareWake(name: string, wake: () => void): () => void;
  /** A charger has come to this node, or left it. */
  noteSocket(stationId: string, isConnected: boolean): Promise<void>;
  /** Reads where the chargers are. */
  catchUp(): Promise<void>;
  /** Last of all, as it lets another node lead. */
  close(): Promise<void>;
}

export interface ClusterOptions {
  store: Store;
  databaseUrl: string;
  redisUrl?: string;
  /** Keeps apart the networks that share a Redis. */
  namespace: string;
  /** This node's sockets. */
  local: CentralSystem;
  logger: Logger;
}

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
    noteSocket: nothing,
    catchUp: nothing,
    close: nothing,
  };
}
