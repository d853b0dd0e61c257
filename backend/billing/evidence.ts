import canonicalize from "canonicalize";
import { type Address, type Hex, keccak256, stringToBytes } from "viem";
import type { Decision, HoldReason } from "./session.ts";
import type { Usage } from "./tariff.ts";

export const EVIDENCE_FORMAT = 1;

/** What the oracle saw and decided. The settlement carries its hash. Times are ISO 8601 in UTC. */
export interface Evidence {
  format: typeof EVIDENCE_FORMAT;
  /** 256 random bits, so that nothing here can be found by guessing at the hash. */
  salt: Hex;
  chainId: number;
  contract: Address;
  sessionKey: Hex;
  stationId: string;
  connectorId: number;
  tariffId: number;
  startedAt: string;
  endedAt: string;
  usage: Usage;
  /** The meter's own register, where the charger gave one. */
  openingRegisterWh?: number;
  closingRegisterWh?: number;
  /** Energy since the start. */
  readings: { at: string; energyWh: number; powerW?: number }[];
  /** Present if the session was held. */
  review?: { reasons: HoldReason[]; proposal: Usage } & Omit<Decision, "atMs"> & { at: string };
}

/** The one spelling of the evidence: RFC 8785. */
export function canonicalEvidence(evidence: Evidence): string {
  return canonicalize(evidence) ?? "";
}

export function hashEvidence(canonicalText: string): Hex {
  return keccak256(stringToBytes(canonicalText));
}
