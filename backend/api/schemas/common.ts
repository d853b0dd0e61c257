import { type Address, getAddress, type Hex, isAddress, isHex } from "viem";
import { z } from "zod";
import { STATION_ID } from "../../domain/stations/station-id.ts";
import { line } from "../../platform/line.ts";

export const errorSchema = z.object({
  error: z.string(),
  details: z
    .object({ code: z.string(), fields: z.array(z.object({ path: z.string(), message: z.string() })).optional() })
    .optional(),
});

/* Requests. */

/** A whole number of up to `bits` bits. It is text, as a JSON number loses digits. */
export function uint(bits: number) {
  return z
    .string({ error: "must be a whole number as a string; amounts are in base units" })
    .regex(/^\d{1,78}$/, "must be a whole number as a string; amounts are in base units")
    .transform(BigInt)
    .refine((value) => value < 1n << BigInt(bits), `must fit ${bits} bits`);
}

export const address = z
  .string()
  .refine((text) => isAddress(text), "must be an address, with a right checksum if it has capitals")
  .transform((text) => getAddress(text));

export function hex(minBytes: number, maxBytes = minBytes) {
  const size = minBytes === maxBytes ? minBytes : `at most ${maxBytes}`;
  return z
    .string()
    .regex(new RegExp(`^0x(?:[0-9a-fA-F]{2}){${minBytes},${maxBytes}}$`), `must be ${size} bytes in hex, after 0x`)
    .transform((text) => text.toLowerCase() as Hex);
}

export const signature = hex(0, 4096);

/** OCPP's identifier characters, except the colon, which basic authentication uses as its separator. */
export const stationId = z
  .string()
  .regex(STATION_ID, "must be 1 to 48 letters, digits or characters of * = + | @ . _ -");

export const timeZone = z
  .string()
  .max(64)
  .refine((name) => /^[a-z]/i.test(name) && isTimeZone(name), "must be an IANA time zone, such as Europe/Berlin");

export const readerTimeZone = timeZone.optional().meta({ description: "By default the profile's, or else UTC" });

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: name }));
  } catch {
    return false;
  }
}

/** ISO 8601 with a zone, as Unix milliseconds. */
export const instant = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));

export const byId = z.object({
  id: z
    .string()
    .max(64)
    .regex(/^[\w-]+$/),
});
export const byStationId = z.object({ id: stationId });

export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(200).default(50),
  offset: z.coerce.number().int().min(0).max(1_000_000).default(0),
});

export const searchQuery = pageQuery.extend({ search: line(100).optional() });

/* Replies. */

export const amountText = z.string().meta({ description: "Base units", pattern: "^\\d+$" });
export const timeText = z.iso.datetime();
export const hexText = z.custom<Hex>((value) => isHex(value)).meta({ type: "string" });
export const addressText = z.custom<Address>((value) => isHex(value)).meta({ type: "string" });

export function page<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item), hasMore: z.boolean() });
}

export async function mapPage<Item, View>(
  { items, hasMore }: { items: Item[]; hasMore: boolean },
  toView: (item: Item) => View | Promise<View>,
): Promise<{ items: View[]; hasMore: boolean }> {
  return { items: await Promise.all(items.map((item) => toView(item))), hasMore };
}

export function iso(ms: number): string;
export function iso(ms: number | null): string | null;
export function iso(ms: number | null): string | null {
  return ms === null ? null : new Date(ms).toISOString();
}

export type Wire<Value> = { [Key in keyof Value]: Value[Key] extends bigint ? string : Value[Key] };

/** The same flat object, with its bigints as decimal strings. */
export function wire<Value extends object>(value: Value): Wire<Value> {
  const entries = Object.entries(value).map(([key, item]) => [key, typeof item === "bigint" ? String(item) : item]);
  return Object.fromEntries(entries);
}
