/** Reads what a person types. `label` names the value in an error, which never repeats it: it may be a pasted key. */
import { type Address, type Hex, parseUnits, zeroAddress } from "viem";
import { stationId as stationIdSchema, timeZone as timeZoneSchema } from "../../api/schemas/common.ts";
import { stationKey } from "../../contract/ids.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { CHG, isChg } from "../../domain/pricing/currency.ts";
import { PRESETS } from "../../domain/pricing/tariff.ts";
import { parseAddress } from "../address-argument.ts";
import { readMoney } from "../money.ts";

const MAX_POWER_W = 2 ** 24 - 1;
const MAX_UINT32 = 2 ** 32 - 1;
const UNIT_SECONDS = { d: 86_400, h: 3600, m: 60, s: 1 } as const;

type Text = string | undefined;

function wrong(label: string, expected: string): never {
  throw new Error(`${label} must be ${expected}`);
}

export function address(text: Text, label: string): Address {
  const parsed = parseAddress(text ?? "", label);
  return parsed === zeroAddress ? wrong(label, "another address than zero") : parsed;
}

export function addressOrNone(text: Text, label: string): Address {
  return text === "none" ? zeroAddress : address(text, label);
}

/** CHG, or an amount with the currency's code, as base units of CHG that fit the contract's field of `bits` bits. */
export function amount(text: Text, label: string, bits: number, currency = CHG): bigint {
  let baseUnits: bigint;
  try {
    baseUnits = readMoney(text ?? "", currency).chg;
  } catch {
    if (!isChg(currency)) wrong(label, `an amount such as 0.35${currency.code} or 3.5CHG`);
    wrong(label, "an amount of CHG, such as 0.35, with at most 18 decimals");
  }
  const limit = 2n ** BigInt(bits);
  return baseUnits < limit ? baseUnits : wrong(label, `at most ${formatAmount(limit).split(".")[0]} CHG`);
}

export function basisPoints(text: Text, label: string): number {
  const percent = /^(\d{1,2}(?:\.\d{1,2})?)\s*%$/.exec(text?.trim() ?? "")?.[1];
  return Number(parseUnits(percent ?? wrong(label, "a percentage with its sign, such as 2.5%"), 2));
}

/** The unit is required: 22 W in place of 22 kW would refuse every report. */
export function watts(text: Text, label: string): number {
  const [, kilowatts, plain] = /^(?:(\d{1,8}(?:\.\d{1,3})?)\s*kW|(\d{1,11})\s*W)$/i.exec(text?.trim() ?? "") ?? [];
  const powerW = kilowatts ? Number(parseUnits(kilowatts, 3)) : Number(plain);
  return powerW >= 1 && powerW <= MAX_POWER_W
    ? powerW
    : wrong(label, `such as 22kW or 7400W, from 1 to ${MAX_POWER_W} W`);
}

export function seconds(text: Text, label: string): number {
  const [, count, unit] = /^(\d{1,10})\s*([dhms])$/.exec(text?.trim() ?? "") ?? [];
  const total = Number(count) * UNIT_SECONDS[unit as keyof typeof UNIT_SECONDS];
  return total <= MAX_UINT32 ? total : wrong(label, "a length of time, such as 90s, 15m, 48h or 2d");
}

/** The reverse of `seconds`. */
export function formatSeconds(total: number): string {
  const [unit, size] = Object.entries(UNIT_SECONDS).find(([, each]) => total > 0 && total % each === 0) ?? ["s", 1];
  return `${total / size}${unit}`;
}

export function tariffId(text: Text, label: string): number {
  if (text === "fast" || text === "normal") return PRESETS[text].id;
  const id = /^\d{1,10}$/.test(text ?? "") ? Number(text) : Number.NaN;
  return id <= MAX_UINT32 ? id : wrong(label, "a tariff's number, or fast or normal");
}

export function timeZone(text: Text, label: string): string {
  return timeZoneSchema.safeParse(text).data ?? wrong(label, "an IANA time zone, such as Europe/Berlin");
}

/** The contract would admit any id, for good, and the server could then never accept its charger. */
export function stationId(text: Text): string {
  const { data, error } = stationIdSchema.safeParse(text);
  if (data === undefined) throw new Error(`the station's id ${error?.issues[0]?.message}`);
  return data;
}

export function station(text: Text): Hex {
  return stationKey(stationId(text));
}
