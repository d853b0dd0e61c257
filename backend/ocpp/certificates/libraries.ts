import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Loaded on first use: they are large, and most servers never see a certificate. */
export function libraries(): { pki: typeof import("pkijs"); asn1: typeof import("asn1js") } {
  return { pki: require("pkijs"), asn1: require("asn1js") };
}
