export interface Finding {
  /** For a program. */
  code: string;
  /** One or two sentences for a person. */
  detail: string;
}

export interface Findings {
  /** What is wrong with the receipt. */
  failures: Finding[];
  /** What the chain, a signature or arithmetic shows. */
  proven: Finding[];
  /** What no check can show: it depends on trust in the oracle, or on the reader's own knowledge. */
  trusted: Finding[];
}

export function failure(code: string, detail: string): Partial<Findings> {
  return { failures: [{ code, detail }] };
}

/** Where two JSON values differ, as sentences. */
export function differences(stated: unknown, expected: unknown, path: string): string[] {
  if (!isContainer(stated) || !isContainer(expected)) {
    const show = (value: unknown): string => JSON.stringify(value)?.slice(0, 100) ?? "absent";
    return Object.is(stated, expected) ? [] : [`${path} is ${show(stated)}, and should be ${show(expected)}.`];
  }
  const names = new Set([...Object.keys(stated), ...Object.keys(expected)]);
  return [...names].flatMap((name) => differences(stated[name], expected[name], path ? `${path}.${name}` : name));
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
