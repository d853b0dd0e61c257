/** Readers that take whatever a charger sent and never throw. What makes no sense reads as absent. */

export type Fields = Readonly<Record<string, unknown>>;

/** An object, also one that came wrapped in an array. */
export function fields(value: unknown): Fields {
  const inner: unknown = Array.isArray(value) ? value[0] : value;
  return typeof inner === "object" && inner !== null && !Array.isArray(inner) ? (inner as Fields) : {};
}

/** The objects of a list, also when a lone one came without its array. */
export function list(value: unknown): Fields[] {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  // `flat` is slow even when it has nothing to do.
  return (items.some(Array.isArray) ? items.flat() : items)
    .filter((item) => typeof item === "object" && item !== null)
    .map(fields);
}

/** A string or number as text that any database can hold, without the padding of fixed-size buffers. */
export function text(value: unknown): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : undefined;
  if (typeof value !== "string") return undefined;
  return value.replaceAll("\0", "").trim().toWellFormed() || undefined;
}

/** A whole number within OCPP's 32 bits, also when it came as a string. */
export function integer(value: unknown): number | undefined {
  const number = Number(text(value));
  return Number.isInteger(number) && Math.abs(number) < 2 ** 31 ? number | 0 : undefined;
}

/** Looks an enumeration's value up in any letter case. The table's keys are in lower case. */
export function choice<T>(value: unknown, table: Readonly<Record<string, T>>): T | undefined {
  const key = text(value)?.toLowerCase();
  return key !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Drops the absent members, so that a value is the same before and after it is stored as JSON. */
export function present<T extends object>(value: T): T {
  const kept = {} as T;
  for (const key in value) if (value[key] !== undefined) kept[key] = value[key];
  return kept;
}
