import type { ReactNode } from "react";
import { Field, Select } from "../../ui/field.tsx";
import { type FormField, typedIn, type Values } from "./form.ts";

export function Fields(props: { fields: FormField[]; values: Values; onValues(values: Values): void }): ReactNode {
  const { fields, values, onValues } = props;
  return fields.map((field) => {
    const { name, label, hint, unit, step, type, options, optional, mayBeEmpty } = field;
    const common = {
      hint,
      value: typedIn(field, values),
      onValue: (value: string) => onValues({ ...values, [name]: value }),
    };
    if (options) return <Select key={name} label={label} options={options} {...common} />;
    return (
      <Field
        key={name}
        label={optional ? `${label} (optional)` : label}
        required={!optional && !mayBeEmpty}
        type={type === "json" ? undefined : type}
        unit={unit}
        step={step}
        {...common}
      />
    );
  });
}
