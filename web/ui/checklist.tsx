import type { ReactNode } from "react";
import { Checkbox } from "./field.tsx";

interface Props {
  label: string;
  hint?: string;
  options: { value: string; label: string }[];
  /** A value that is not among the options stays chosen. */
  value: string[];
  onValue(chosen: string[]): void;
}

export function Checklist({ label, hint, options, value: chosen, onValue }: Props): ReactNode {
  return (
    <fieldset className="field-group">
      <legend>{label}</legend>
      {hint && <p className="note">{hint}</p>}
      <div className="checklist">
        {options.map(({ value, label }) => (
          <Checkbox
            key={value}
            label={label}
            checked={chosen.includes(value)}
            onValue={(isOn) => onValue(isOn ? [...chosen, value] : chosen.filter((each) => each !== value))}
          />
        ))}
      </div>
    </fieldset>
  );
}
