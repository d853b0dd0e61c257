import type { Address } from "viem";
import type { SignInContext } from "../accounts/sign-in.ts";
import type { PlugAndCharge } from "../certificates/context.ts";
import type { ClusterStatus } from "../cluster/cluster.ts";
import type { Health } from "../operations/health.ts";
import type { Metrics } from "../operations/metrics.ts";
import type { Outbound } from "../outbound/client.ts";
import type { Loop } from "../runtime/loop.ts";
import type { RateLimiter } from "../runtime/rate-limiter.ts";
import type { Oracle } from "../sessions/oracle.ts";
import type { StationsContext } from "../stations/context.ts";
import type { Limits } from "../vocabulary/caller-limits.ts";
import type { WebhooksContext } from "../webhooks/context.ts";

/** All that routes may use. Each rule takes only its own part. */
export type Services = Oracle &
  StationsContext &
  WebhooksContext &
  SignInContext & {
    operatorTokenHash: string;
    /** The wallets that sign in as operators. */
    operators: Address[];
    portal: PortalSettings;
    health(): Promise<Health>;
    /** A bulk run has been stored. */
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

/** What any visitor is told. */
export interface PortalSettings {
  /** An endpoint for wallets, unlike our own, whose URL may hold a key. */
  rpcUrl?: string;
  /** A block explorer that shows a transaction under `/tx/HASH`. */
  explorerUrl?: string;
  walletConnectProjectId?: string;
  isDemo?: boolean;
  /** In the demo, the sessions that were created before this are made up. */
  generatedUntilMs?: number;
}
