import type { ComponentProps, ReactNode } from "react";
import { readAmount } from "./amount-field.tsx";
import { Field } from "./field.tsx";

/** Watts or watt-hours, as the text of a `KiloField`. */
export function kiloText(units: number | null | undefined): string {
  return units ? String(units / 1000) : "";
}

/** Null for an empty field. */
export function readKilo(text: string): number | null {
  const amount = readAmount(text);
  return amount === undefined ? null : Number(amount / 10n ** 15n);
}

type Props = ComponentProps<typeof Field> & { value: string; range: { min: number; max: number } };

/** An optional figure in kW or kWh, whose `range` is in W or Wh. Its form cannot be sent while it is wrong. */
export function KiloField({ range: { min, max }, ...field }: Props): ReactNode {
  const units = readKilo(field.value);
  const isWrong = field.value.trim() !== "" && (units === null || units < min || units > max);
  const error = isWrong ? `Enter a number from ${min / 1000} to ${max / 1000}.` : undefined;
  return <Field inputMode="decimal" ref={(input) => input?.setCustomValidity(error ?? "")} {...field} error={error} />;
}
