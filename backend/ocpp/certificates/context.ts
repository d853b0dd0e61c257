import type { X509Certificate } from "node:crypto";
import type { Clock } from "../../domain/time/clock.ts";
import type { Outbound } from "../../platform/outbound/client.ts";
import { readCertificate } from "./certificate.ts";
import { isSelfSigned } from "./pem.ts";
import type { Provider } from "./provider.ts";
import { createResponders } from "./responders.ts";

export interface PlugAndChargeSettings {
  /** Roots, and any sub-authorities. */
  authorities?: X509Certificate[];
  responderUrls?: string[];
  provider?: Provider;
  /** For a responder or the provider. */
  timeoutMs?: number;
}

export type PlugAndCharge = ReturnType<typeof createPlugAndCharge>;

/** A vehicle waits only a few seconds for its charger. */
export const DEFAULT_TIMEOUT_MS = 4000;

export function createPlugAndCharge(
  { authorities = [], responderUrls = [], provider, timeoutMs = DEFAULT_TIMEOUT_MS }: PlugAndChargeSettings,
  outbound: Outbound,
  clock: Clock,
) {
  const trust = {
    roots: authorities.filter(isSelfSigned).map(readCertificate),
    subAuthorities: authorities.filter((authority) => !isSelfSigned(authority)).map(readCertificate),
  };
  const askResponder = createResponders({ allowedUrls: responderUrls, outbound, clock, timeoutMs });
  return { trust, askResponder, provider, outbound, timeoutMs };
}
