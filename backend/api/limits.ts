import type { Request, Response } from "express";
import { CLIENT_ID_HEADER } from "../domain/access/caller-limits.ts";
import type { ErrorCode } from "../domain/access/error-codes.ts";
import { Problem } from "../platform/problem.ts";
import type { Caller } from "./caller.ts";
import { clientAddress, subscriberOf } from "./client-address.ts";
import type { Services } from "./services.ts";

/** A counter's key. Its limit is `callers` times the limit of one caller. */
interface Quota {
  key: string;
  callers: number;
}

const TOO_MANY = {
  streams: { code: "tooManyStreams", message: "Too many event streams are open. Close one first." },
  exports: { code: "tooManyExports", message: "Too many files are being downloaded. Let one finish first." },
} as const;
const TOO_MANY_RETRY_MS = 5000;

/**
 * The caller's quota, and then their IP address's, since wallets and client ids cost nothing to make. Anonymous and
 * authenticated callers count separately, so that a flood from behind a NAT cannot keep a driver from stopping a charge.
 */
function quotasOf({ limits, trustProxy }: Services, caller: Caller, request: Request): Quota[] {
  if (caller.credential === "operatorToken") return [{ key: "operator", callers: 1 }];
  const subscriber = subscriberOf(clientAddress(request, trustProxy));
  const clientId = request.get(CLIENT_ID_HEADER)?.slice(0, 40) ?? "";
  const known = caller.credential === "signIn" ? caller.address : caller.tokenHash;
  return [
    { key: known ? `caller:${known}` : `stranger:${subscriber}:${clientId}`, callers: 1 },
    { key: `${known ? "callers" : "strangers"}:${subscriber}`, callers: limits?.callersPerAddress ?? 1 },
  ];
}

function tooOften(response: Response, waitMs: number, code: ErrorCode, message: string): Problem {
  response.set("retry-after", String(Math.max(1, Math.ceil(waitMs / 1000))));
  return new Problem("tooOften", code, message);
}

/** A request that the caller's own limit refuses does not count against their IP address. */
export async function limitRate(services: Services, caller: Caller, response: Response): Promise<void> {
  const { limits, rateLimiter } = services;
  if (!limits) return;
  for (const { key, callers } of quotasOf(services, caller, response.req)) {
    const rate = { capacity: limits.burst * callers, refillPerSecond: limits.requestsPerSecond * callers };
    const { isAllowed, retryAfterMs } = await rateLimiter.take(`api:${key}`, rate);
    if (isAllowed) continue;
    const whose = key.startsWith("callers") || key.startsWith("strangers") ? "your address" : "each caller";
    const message = `Too many requests: ${whose} may make ${rate.refillPerSecond} a second. Try again shortly.`;
    throw tooOften(response, retryAfterMs, "rateLimited", message);
  }
}

/** Counts a stream or a download while it is open. Throws if too many are. */
export type LimitConcurrency = (kind: keyof typeof TOO_MANY, caller: Caller, response: Response) => void;

export function createConcurrencyLimit(services: Services): LimitConcurrency {
  const open = new Map<string, number>();
  function count(quotas: Quota[], step: number): void {
    for (const { key } of quotas) {
      const total = (open.get(key) ?? 0) + step;
      if (total === 0) open.delete(key);
      else open.set(key, total);
    }
  }

  return (kind, caller, response) => {
    const { limits } = services;
    if (!limits || response.destroyed) return;
    const quotas = quotasOf(services, caller, response.req).map((quota) => ({ ...quota, key: `${kind}:${quota.key}` }));
    if (quotas.some(({ key, callers }) => (open.get(key) ?? 0) >= limits[kind] * callers))
      throw tooOften(response, TOO_MANY_RETRY_MS, TOO_MANY[kind].code, TOO_MANY[kind].message);
    count(quotas, 1);
    response.once("close", () => count(quotas, -1));
  };
}
