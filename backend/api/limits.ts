import type { Request, Response } from "express";
import { CLIENT_ID_HEADER } from "../domain/access/caller-limits.ts";
import type { ErrorCode } from "../domain/access/error-codes.ts";
import { Problem } from "../platform/problem.ts";
import type { Caller } from "./caller.ts";
import { clientAddress, subscriberOf } from "./client-address.ts";
import type { Services } from "./services.ts";

/** Something that is counted, and how many callers' worth it gets. */
interface Share {
  key: string;
  callers: number;
}

const CROWDED = {
  streams: { code: "tooManyStreams", message: "Too many event streams are open. Close one first." },
  exports: { code: "tooManyExports", message: "Too many files are being downloaded. Let one finish first." },
} as const;
const CROWDED_WAIT_MS = 5000;

/**
 * The caller, and then their address: wallets and client ids cost nothing to make. Strangers and known callers are
 * counted apart, so that a flood from behind a NAT cannot keep a neighbour from stopping a charge.
 */
function sharesOf({ limits, trustProxy }: Services, caller: Caller, request: Request): Share[] {
  if (caller.credential === "operatorToken") return [{ key: "operator", callers: 1 }];
  const place = subscriberOf(clientAddress(request, trustProxy));
  const clientId = request.get(CLIENT_ID_HEADER)?.slice(0, 40) ?? "";
  const known = caller.credential === "signIn" ? caller.address : caller.tokenHash;
  return [
    { key: known ? `caller:${known}` : `stranger:${place}:${clientId}`, callers: 1 },
    { key: `${known ? "callers" : "strangers"}:${place}`, callers: limits?.callersPerAddress ?? 1 },
  ];
}

function tooOften(response: Response, waitMs: number, code: ErrorCode, message: string): Problem {
  response.set("retry-after", String(Math.max(1, Math.ceil(waitMs / 1000))));
  return new Problem("tooOften", code, message);
}

/** What a caller is refused costs their address nothing. */
export async function limitRate(services: Services, caller: Caller, response: Response): Promise<void> {
  const { limits, rateLimiter } = services;
  if (!limits) return;
  for (const { key, callers } of sharesOf(services, caller, response.req)) {
    const rate = { capacity: limits.burst * callers, refillPerSecond: limits.requestsPerSecond * callers };
    const { isAllowed, retryAfterMs } = await rateLimiter.take(`api:${key}`, rate);
    if (isAllowed) continue;
    const whose = key.startsWith("callers") || key.startsWith("strangers") ? "your address" : "each caller";
    const message = `Too many requests: ${whose} may make ${rate.refillPerSecond} a second. Try again shortly.`;
    throw tooOften(response, retryAfterMs, "rateLimited", message);
  }
}

/** Counts a long reply for as long as it lasts, or refuses it. */
export type Occupy = (kind: keyof typeof CROWDED, caller: Caller, response: Response) => void;

export function createOccupancy(services: Services): Occupy {
  const open = new Map<string, number>();
  function count(shares: Share[], step: number): void {
    for (const { key } of shares) {
      const total = (open.get(key) ?? 0) + step;
      if (total === 0) open.delete(key);
      else open.set(key, total);
    }
  }

  return (kind, caller, response) => {
    const { limits } = services;
    if (!limits || response.destroyed) return;
    const shares = sharesOf(services, caller, response.req).map((share) => ({ ...share, key: `${kind}:${share.key}` }));
    if (shares.some(({ key, callers }) => (open.get(key) ?? 0) >= limits[kind] * callers))
      throw tooOften(response, CROWDED_WAIT_MS, CROWDED[kind].code, CROWDED[kind].message);
    count(shares, 1);
    response.once("close", () => count(shares, -1));
  };
}
