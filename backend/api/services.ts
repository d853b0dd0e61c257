import type { Histogram, Registry } from "prom-client";
import type { Address } from "viem";
import type { SignInContext } from "../accounts/sign-in.ts";
import type { Limits } from "../domain/access/caller-limits.ts";
import type { WebhooksContext } from "../notifications/webhooks/context.ts";
import type { PlugAndCharge } from "../ocpp/certificates/context.ts";
import type { Loop } from "../platform/loop.ts";
import type { Outbound } from "../platform/outbound/client.ts";
import type { RateLimiter } from "../platform/rate-limiter.ts";
import type { Oracle } from "../sessions/oracle.ts";
import type { StationsContext } from "../stations/context.ts";
import type { Health } from "./schemas/health.ts";

/** All that routes may use. The code that they call takes only the part that it needs. */
export type Services = Oracle &
  StationsContext &
  WebhooksContext &
  SignInContext & {
    operatorTokenHash: string;
    /** The wallets that sign in as operators. */
    operators: Address[];
    portal: PortalSettings;
    health(): Promise<Health>;
    /** What is wrong with the server's clock, if anything. */
    clockFault(): string | undefined;
    /** The symbol of the coin that pays for gas. */
    coin: string;
    /** Someone may have sent a transaction to the contract. */
    checkChainSoon(): void;
    /** The oracle's role, or the price of gas, may matter now. */
    checkGasSoon(): void;
    /** Call this after storing a bulk run. */
    wakeBulkRuns(): void;
    metrics: Metrics;
    cluster: ClusterStatus;
    rateLimiter: RateLimiter;
    /** Without them, nobody is limited. */
    limits: Limits | undefined;
    trustProxy: boolean;
    outbound: Outbound;
    plugAndCharge: PlugAndCharge;
    loops: { indexer: Loop; relayer: Loop };
  };

/** Settings that are shown to every visitor. */
export interface PortalSettings {
  /** An RPC endpoint for wallets. The server's own is not shown, since its URL may hold a key. */
  rpcUrl?: string;
  /** A block explorer that shows a transaction under `/tx/HASH`. */
  explorerUrl?: string;
  /** Where people can get the desk's stablecoin. */
  buyUrl?: string;
  walletConnectProjectId?: string;
  chainName?: string;
  isDemo?: boolean;
  /** In the demo, the sessions that were created before this are generated. */
  generatedUntilMs?: number;
}

/** This node's state in the cluster. Reading it makes no network call. */
export interface ClusterStatus {
  /** New at each start. */
  nodeId: string;
  /** Undefined if no Redis is configured. */
  isRedisUp(): boolean | undefined;
  /** Whether this is the node that relays and indexes. */
  isLeader(): boolean;
  /** Includes this node. Empty while PostgreSQL is unreachable. */
  liveNodes(): string[];
}

export interface Metrics {
  registry: Registry;
  /** The stations whose chargers are on this node. */
  connected: Set<string>;
  messageSeconds: Histogram<"kind">;
  requestSeconds: Histogram<"method" | "route" | "status">;
}
