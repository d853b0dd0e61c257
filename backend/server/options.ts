import type { Logger } from "pino";
import type { Address, LocalAccount } from "viem";
import type { ListenOptions } from "../api/listen.ts";
import type { Route } from "../api/route.ts";
import type { PortalSettings } from "../api/services.ts";
import type { ChainClientOptions } from "../chain/client.ts";
import type { RelayerPolicy } from "../chain/relayer/context.ts";
import type { Deployment } from "../contract/typed-data.ts";
import type { Limits } from "../domain/access/caller-limits.ts";
import type { Clock } from "../domain/time/clock.ts";
import type { PlugAndChargeSettings } from "../ocpp/certificates/context.ts";
import type { ChargerAuthority } from "../ocpp/certificates/issue.ts";
import type { AddressRange } from "../platform/outbound/addresses.ts";

export interface AppOptions extends ListenOptions {
  rpcUrl: string;
  rpc?: ChainClientOptions;
  deployment: Deployment & { startBlock: number };
  oracle: LocalAccount;
  /** A PostgreSQL URL, or the path of an SQLite file. */
  databaseUrl: string;
  /** Needs PostgreSQL. */
  redisUrl?: string;
  operatorToken: string;
  /** How many blocks must follow an event's before it counts. */
  confirmations: number;
  pollIntervalMs: number;
  /** How often the chain is checked while nothing is awaited. Without this, it is always read at the full pace. */
  idlePollMs?: number;
  /** The symbol of the chain's own coin, if it is not the one that is known for the chain's id. */
  coin?: string;
  /** The factories through which we create a driver's smart wallet. */
  walletFactories?: Address[];
  /** How often the timers and the planner look for work, though nothing has woken them. */
  tickIntervalMs?: number;
  minRelayedClaim: bigint;
  maxAbandonedStarts?: number;
  relayer?: Partial<RelayerPolicy>;
  retentionDays?: number;
  /** The private addresses that users' URLs may lead to. */
  outboundAllowedRanges?: AddressRange[];
  /** The path of a plug-in's module. */
  pluginFile?: string;
  plugAndCharge?: PlugAndChargeSettings;
  chargerAuthority?: ChargerAuthority;
  /** Where people and chargers reach the server, if not where it listens. */
  publicUrl?: string;
  publicRpcUrl?: string;
  portal?: Omit<PortalSettings, "rpcUrl">;
  operators?: Address[];
  /** Trusts the `X-Forwarded-*` headers. */
  trustProxy?: boolean;
  /** The API's limits for one caller. Unlimited unless given. */
  limits?: Limits;
  clock: Clock;
  logger: Logger;
  extraRoutes?: Route[];
}
