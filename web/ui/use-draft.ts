import { useState } from "react";

export type Bind<Draft> = <Name extends keyof Draft>(
  name: Name,
) => { value: Draft[Name]; onValue(value: Draft[Name]): void };

/** A form's values, and `bind`, which gives a field its `value` and `onValue`. */
export function useDraft<Draft extends object>(initial: Draft): [Draft, Bind<Draft>] {
  const [draft, setDraft] = useState(initial);
  return [
    draft,
    (name) => ({ value: draft[name], onValue: (value) => setDraft((old) => ({ ...old, [name]: value })) }),
  ];
}
