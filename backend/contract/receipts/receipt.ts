import type { Address, Hex } from "viem";
import { z } from "zod";
import { price, priceLines } from "../../domain/pricing/price.ts";
import type { Tariff, Usage } from "../../domain/pricing/tariff.ts";
import {
  amountSchema as amount,
  canonicalEvidence,
  type Evidence,
  evidenceSchema,
  formatSchema,
  hashEvidence,
  hexSchema,
  type SignedRecords,
  signedRecordsSchema,
  usageSchema,
} from "../../domain/sessions/evidence.ts";
import type { Bill } from "../../domain/sessions/session.ts";
import { readSessionKey } from "../ids.ts";

/** A format is fixed once it is released, so this schema shares nothing with the views of the API. */
export const receiptSchema = z.strictObject({
  format: formatSchema,
  chainId: z.int(),
  contract: hexSchema(20),
  transactionHash: hexSchema(32),
  settledAt: z.iso.datetime(),
  driver: hexSchema(20),
  owner: hexSchema(20),
  funding: z.enum(["prepayment", "deposit"]),
  tariff: z.strictObject({
    id: z.int(),
    startFee: amount,
    perKwh: amount,
    offPeakPerKwh: amount,
    perMinute: amount,
    idlePerMinute: amount,
    idleGraceSeconds: z.int(),
    offPeakStartMinute: z.int(),
    offPeakEndMinute: z.int(),
    timeZone: z.string(),
  }),
  usage: usageSchema,
  lines: z.array(
    z.strictObject({
      item: z.enum(["startFee", "energy", "offPeakEnergy", "chargingTime", "idleTime"]),
      quantity: z.int().meta({ description: "1 for the start fee, Wh for energy, seconds for time" }),
      unitPrice: amount.meta({ description: "Base units per session, kWh or minute" }),
      amount,
    }),
  ),
  price: amount.meta({ description: "The sum of the lines" }),
  cost: amount.meta({ description: "What the driver paid: the price, within the prepayment or the deposit's limits" }),
  shortfall: amount,
  unpaid: amount.optional().meta({ description: "Format 2: the price of the usage that the limit left out" }),
  prepayment: amount.nullable(),
  refund: amount,
  driverReward: amount,
  stationReward: amount,
  evidenceHash: hexSchema(32),
  evidence: evidenceSchema,
  signedRecords: signedRecordsSchema
    .nullable()
    .meta({ description: "The meter's OCMF records. Null with no meter key, and in the station owner's copy" }),
});

export type Receipt = z.output<typeof receiptSchema>;

/** What the chain says of a settled session. */
export interface Settlement {
  transactionHash: Hex;
  settledAtMs: number;
  stationOwner: Address;
  tariffId: number;
  tariff: Tariff;
  usage: Usage;
  bill: Bill;
}

/** Every field follows from the arguments, so a verifier can write the receipt again and compare. */
export function writeReceipt(settlement: Settlement, evidence: Evidence, signedRecords: SignedRecords | null): Receipt {
  const { tariff, usage, bill } = settlement;
  const { driver, isDeposit } = readSessionKey(evidence.sessionKey);
  return {
    format: evidence.format,
    chainId: evidence.chainId,
    contract: evidence.contract,
    transactionHash: settlement.transactionHash,
    settledAt: new Date(settlement.settledAtMs).toISOString(),
    driver,
    owner: settlement.stationOwner,
    funding: isDeposit ? "deposit" : "prepayment",
    tariff: {
      id: settlement.tariffId,
      ...tariff,
      startFee: String(tariff.startFee),
      perKwh: String(tariff.perKwh),
      offPeakPerKwh: String(tariff.offPeakPerKwh),
      perMinute: String(tariff.perMinute),
      idlePerMinute: String(tariff.idlePerMinute),
    },
    usage,
    lines: priceLines(tariff, usage)
      .filter(({ quantity, unitPrice }) => quantity > 0 && unitPrice > 0n)
      .map((line) => ({ ...line, unitPrice: String(line.unitPrice), amount: String(line.amount) })),
    price: String(price(tariff, usage)),
    cost: String(bill.cost),
    shortfall: String(bill.shortfall),
    ...(evidence.limit && { unpaid: String(price(tariff, evidence.limit.owed) - price(tariff, usage)) }),
    prepayment: isDeposit ? null : String(bill.cost + bill.refund),
    refund: String(bill.refund),
    driverReward: String(bill.driverReward),
    stationReward: String(bill.stationReward),
    evidenceHash: hashEvidence(canonicalEvidence(evidence)),
    evidence,
    signedRecords,
  };
}
