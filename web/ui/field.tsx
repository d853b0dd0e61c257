import { type ComponentProps, type ReactNode, useId } from "react";

interface Labels {
  label: string;
  hint?: ReactNode;
  /** Shown in place of the hint. */
  error?: string;
  /** Leaves the label to screen readers. */
  hideLabel?: boolean;
}

type Wiring = Pick<ComponentProps<"input">, "id" | "aria-invalid" | "aria-describedby">;

function Labelled(props: Labels & { children(wiring: Wiring): ReactNode }): ReactNode {
  const { label, hint, error, hideLabel, children } = props;
  const id = useId();
  const note = error ?? hint;
  return (
    <div className="field">
      <label htmlFor={id} className={hideLabel ? "unseen" : undefined}>
        {label}
      </label>
      <div className="control">
        {children({ id, "aria-invalid": Boolean(error), "aria-describedby": note ? `${id}-note` : undefined })}
      </div>
      {note && (
        <p id={`${id}-note`} className={error ? "note bad" : "note"} role={error ? "alert" : undefined}>
          {note}
        </p>
      )}
    </div>
  );
}

type FieldProps = Labels & { unit?: string; onValue?(value: string): void } & ComponentProps<"input">;

export function Field({ label, hint, error, hideLabel, unit, onValue, ...input }: FieldProps): ReactNode {
  return (
    <Labelled label={label} hint={hint} error={error} hideLabel={hideLabel}>
      {(wiring) => (
        <>
          <input autoComplete="off" onChange={(event) => onValue?.(event.target.value)} {...wiring} {...input} />
          {unit && <span className="unit">{unit}</span>}
        </>
      )}
    </Labelled>
  );
}

interface TextAreaProps extends Labels {
  rows: number;
  /** For sentences. Without it, it is for code such as JSON. */
  prose?: boolean;
  required?: boolean;
  maxLength?: number;
  value: string;
  onValue(value: string): void;
}

export function TextArea({ rows, prose, required, maxLength, value, onValue, ...labels }: TextAreaProps): ReactNode {
  return (
    <Labelled {...labels}>
      {(wiring) => (
        <textarea
          className={prose ? "prose" : undefined}
          spellCheck={prose ?? false}
          wrap={prose ? "soft" : "off"}
          required={required}
          maxLength={maxLength}
          rows={rows}
          value={value}
          onChange={(event) => onValue(event.target.value)}
          {...wiring}
        />
      )}
    </Labelled>
  );
}

type Option<Value> = { value: Value; label: string };

interface Choosing<Value extends string> {
  value: Value;
  /** A list, or the labels by value. JavaScript puts keys that are whole numbers first, in rising order. */
  options: readonly Option<Value>[] | Record<Value, string>;
  onValue(value: NoInfer<Value>): void;
}

function listOf<Value extends string>(options: Choosing<Value>["options"]): readonly Option<Value>[] {
  if (Array.isArray(options)) return options;
  return Object.entries(options).map(([value, label]) => ({ value, label }) as Option<Value>);
}

/** The device's own picker, which serves a phone and a screen reader best. */
export function Select<Value extends string>(props: Labels & Choosing<Value>): ReactNode {
  const { value, options, onValue, ...labels } = props;
  return (
    <Labelled {...labels}>
      {(wiring) => (
        <select value={value} onChange={(event) => onValue(event.target.value as Value)} {...wiring}>
          {listOf(options).map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

/** A few choices side by side. */
export function Segments<Value extends string>(props: { label: string } & Choosing<Value>): ReactNode {
  const { label, value, options, onValue } = props;
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {listOf(options).map((option) => (
        <label key={option.value}>
          <input type="radio" name={name} checked={option.value === value} onChange={() => onValue(option.value)} />
          {option.label}
        </label>
      ))}
    </div>
  );
}

export function Checkbox(props: { label: string; checked: boolean; onValue(checked: boolean): void }): ReactNode {
  return (
    <label className="checkbox">
      <input type="checkbox" checked={props.checked} onChange={(event) => props.onValue(event.target.checked)} />
      {props.label}
    </label>
  );
}

export function Form({ onSubmit, children }: { onSubmit(): void; children: ReactNode }): ReactNode {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
        // On a phone, the field at fault may be far above the button.
        const form = event.currentTarget;
        requestAnimationFrame(() => form.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus());
      }}
    >
      {children}
    </form>
  );
}
