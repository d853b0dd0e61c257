import type { ComponentProps, ReactNode } from "react";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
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

/** Its value is the text. Read that with `readAmount`. */
export function AmountField(props: ComponentProps<typeof Field> & { value: string }): ReactNode {
  const isMalformed = props.value.trim() !== "" && readAmount(props.value) === undefined;
  const error = isMalformed ? "Enter a number such as 12.5, with no thousands separator." : props.error;
  return <Field unit="CHG" inputMode="decimal" {...props} error={error} />;
}
