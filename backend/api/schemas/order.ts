import { z } from "zod";
import { address, amountText, hex, timeText, uint, wire } from "./common.ts";
import { tariffSchema } from "./tariff.ts";

/** Wallet libraries return small numbers as numbers or as text. */
export const smallNumber = z.union([
  z.uint32(),
  z
    .string()
    .regex(/^\d{1,10}$/)
    .transform(Number)
    .pipe(z.uint32()),
]);

export const orderSchema = z.object({
  driver: address,
  stationId: hex(32),
  connectorId: smallNumber,
  tariffId: smallNumber,
  prepayment: uint(96),
  expiry: smallNumber,
  deadline: smallNumber,
  nonce: uint(64),
});

const fields = z.array(z.object({ name: z.string(), type: z.string() })).readonly();

export function typedDataSchema<Message extends z.ZodType>(message: Message) {
  const domain = z.object({ name: z.string(), version: z.string(), chainId: z.int(), verifyingContract: z.string() });
  return z.object({ domain, types: z.record(z.string(), fields), primaryType: z.string(), message });
}

export const quoteSchema = z.object({
  typedData: typedDataSchema(orderSchema).meta({ description: "Ready for `eth_signTypedData_v4`" }),
  tariff: tariffSchema,
  prepayment: amountText,
  signBy: timeText,
  expiresAt: timeText,
});

const DOMAIN_FIELDS = [
  { name: "name", type: "string" },
  { name: "version", type: "string" },
  { name: "chainId", type: "uint256" },
  { name: "verifyingContract", type: "address" },
];

/** As a wallet takes it over JSON-RPC: with the domain's type spelled out, and no bigints. */
export function typedDataView<Data extends { types: object; message: object }>(data: Data) {
  return {
    ...data,
    types: { EIP712Domain: DOMAIN_FIELDS, ...(data.types as Data["types"]) },
    message: wire<Data["message"]>(data.message),
  };
}
