import type { ComponentProps, ReactNode } from "react";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { offeredText, shownCurrency, typedToChg } from "../format/money.ts";
import { Field } from "./field.tsx";

/** A number as it is typed, in units of 10⁻¹⁸. Undefined if it is none, or if its comma could mean thousands. */
export function readAmount(text: string): bigint | undefined {
  if (/^\s*[1-9]\d{0,2},\d{3}\s*$/.test(text)) return undefined;
  try {
    // The number pad of many phones has a comma and no point.
    return parseAmount(text.replace(",", "."));
  } catch {
    return undefined;
  }
}

/**
 * Money as it is typed, in base units of CHG.
 * @param offered An amount that the form has filled in. If it is left as it is, it stays exact.
 */
export function readMoney(text: string, offered?: bigint | string): bigint | undefined {
  if (offered !== undefined && text === offeredText(offered)) return BigInt(offered);
  const value = readAmount(text);
  return value === undefined ? undefined : typedToChg(value);
}

/** Its value is the text. Read that with `readMoney`, or with `readAmount` if it has another `unit`. */
export function AmountField(props: ComponentProps<typeof Field> & { value: string }): ReactNode {
  const isMalformed = props.value.trim() !== "" && readAmount(props.value) === undefined;
  const error = isMalformed ? "Enter a number such as 12.5, with no thousands separator." : props.error;
  return <Field unit={shownCurrency().code} inputMode="decimal" {...props} error={error} />;
}

/** Watts or watt-hours, as the text of a `KiloField`. */
export function kiloText(units: number | null | undefined): string {
  return units ? String(units / 1000) : "";
}

/** Null for an empty field. */
export function readKilo(text: string): number | null {
  const amount = readAmount(text);
  return amount === undefined ? null : Number(amount / 10n ** 15n);
}

type KiloProps = ComponentProps<typeof Field> & { value: string; range: { min: number; max: number } };

/** An optional figure in kW or kWh, whose `range` is in W or Wh. Its form cannot be sent while it is wrong. */
export function KiloField({ range: { min, max }, ...field }: KiloProps): ReactNode {
  const units = readKilo(field.value);
  const isWrong = field.value.trim() !== "" && (units === null || units < min || units > max);
  const error = isWrong ? `Enter a number from ${min / 1000} to ${max / 1000}.` : undefined;
  return <Field inputMode="decimal" ref={(input) => input?.setCustomValidity(error ?? "")} {...field} error={error} />;
}

export function PercentField(props: ComponentProps<typeof Field>): ReactNode {
  return <Field type="number" inputMode="decimal" unit="%" required min={0} max={100} step="any" {...props} />;
}
