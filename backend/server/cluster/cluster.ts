import type { Logger } from "pino";
import type { ClusterStatus } from "../../api/services.ts";
import type { CentralSystem } from "../../ocpp/central-system.ts";
import type { RateLimiter } from "../../platform/rate-limiter.ts";
import type { Changes } from "../../store/changes.ts";
import type { Store } from "../../store/store.ts";

/** The parts that span all nodes. */
export interface Cluster extends ClusterStatus {
  chargers: CentralSystem;
  changes: Changes;
  rateLimiter: RateLimiter;
  /** Returns the function that runs `wake` on every node. */
  shareWake(name: string, wake: () => void): () => void;
  /** Records that a charger has connected to this node, or disconnected. */
  recordSocket(stationId: string, isConnected: boolean): Promise<void>;
  /** Reads where the chargers are. */
  catchUp(): Promise<void>;
  /** Call this last, as it lets another node become the leader. */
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
