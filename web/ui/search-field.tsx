import { type ReactNode, useEffect, useState } from "react";
import { Field } from "./field.tsx";

const PAUSE_MS = 250;

interface Props {
  label: string;
  maxLength?: number;
  onSearch(text: string): void;
}

/** Tells `onSearch`, which must keep its identity, what was typed whenever the typing pauses. */
export function SearchField({ label, maxLength = 100, onSearch }: Props): ReactNode {
  const [text, setText] = useState("");
  useEffect(() => {
    const timer = setTimeout(() => onSearch(text.trim()), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text, onSearch]);
  return (
    <Field
      type="search"
      label={label}
      hideLabel
      placeholder={label}
      maxLength={maxLength}
      value={text}
      onValue={setText}
    />
  );
}
