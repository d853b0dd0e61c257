import canonicalize from "canonicalize";
import { type Hex, keccak256, stringToBytes } from "viem";
import { z } from "zod";
import type { Usage } from "../pricing/tariff.ts";

/** Format 2 is format 1 with a `limit`. Evidence is written in the first format that can hold it. */
export const formatSchema = z.literal([1, 2]);

export const amountSchema = z.string().meta({ description: "Base units", pattern: "^\\d+$" });

export function hexSchema(bytes: number): z.ZodType<Hex, Hex> {
  const pattern = new RegExp(`^0x[0-9a-fA-F]{${2 * bytes}}$`);
  return z
    .custom<Hex>((value) => typeof value === "string" && pattern.test(value), `must be ${bytes} bytes in hex`)
    .meta({ type: "string", pattern: pattern.source });
}

export const usageSchema = z.strictObject({
  energyWh: z.int(),
  offPeakWh: z.int(),
  chargingSeconds: z.int(),
  idleSeconds: z.int(),
});

const time = z.iso.datetime();
const salt = hexSchema(32).meta({ description: "Random, so that nothing can be found by guessing at the hash" });

/** What the oracle saw and decided. The settlement carries its hash. It names no card. */
export const evidenceSchema = z.strictObject({
  format: formatSchema,
  salt,
  chainId: z.int(),
  contract: hexSchema(20),
  sessionId: z.string(),
  sessionKey: hexSchema(32),
  stationId: z.string(),
  connectorId: z.int(),
  tariffId: z.int(),
  startedAt: time,
  endedAt: time,
  metered: usageSchema.meta({ description: "What the charger's plain figures show" }),
  usage: usageSchema.meta({ description: "What was reported to the contract" }),
  limit: z
    .strictObject({
      amount: amountSchema.regex(/^\d{1,30}$/),
      owed: usageSchema.meta({ description: "What would have been reported without the limit" }),
    })
    .optional()
    .meta({ description: "Format 2: the usage was trimmed to the part of a deposit that was set aside for it" }),
  openingRegisterWh: z.number().optional(),
  closingRegisterWh: z.number().optional(),
  readings: z
    .array(z.strictObject({ at: time, energyWh: z.number(), powerW: z.number().optional() }))
    .meta({ description: "Energy since the start" }),
  pauses: z
    .array(z.strictObject({ from: time, to: time }))
    .optional()
    .meta({ description: "Present if the oracle held the charger at zero. The off-peak split leaves these out" }),
  meter: z
    .strictObject({ publicKey: z.string(), energyWh: z.number(), recordsHash: hexSchema(32) })
    .optional()
    .meta({ description: "Present if a meter key was registered: what its signatures prove" }),
  review: z
    .strictObject({
      reasons: z.array(z.strictObject({ code: z.string(), detail: z.string() })),
      proposal: usageSchema,
      action: z.enum(["accept", "change", "waive"]),
      by: z.enum(["operator", "timeout"]),
      note: z.string().optional(),
      at: time,
    })
    .optional()
    .meta({ description: "Present if the session was held" }),
});

/** A meter's records may name the card, so the evidence holds only their hash. */
export const signedRecordsSchema = z.strictObject({ salt, records: z.array(z.string()) });

export type Evidence = z.output<typeof evidenceSchema>;
export type SignedRecords = z.output<typeof signedRecordsSchema>;

/** The canonical JSON of RFC 8785. */
export function canonicalEvidence(evidence: Evidence | SignedRecords): string {
  return canonicalize(evidence) ?? "";
}

export function hashEvidence(canonicalText: string): Hex {
  return keccak256(stringToBytes(canonicalText));
}

/** The same usage with no more than `energyWh`, and the same share of it off-peak. */
export function limitEnergy(usage: Usage, energyWh = Number.POSITIVE_INFINITY): Usage {
  if (usage.energyWh <= energyWh) return usage;
  return { ...usage, energyWh, offPeakWh: Math.round((usage.offPeakWh * energyWh) / usage.energyWh) };
}
