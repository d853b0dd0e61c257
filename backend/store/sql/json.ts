/** JSON that keeps bigints, for values whose shape is ours or the contract's. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) => (typeof item === "bigint" ? { bigint: String(item) } : item));
}

export function fromJson<T>(text: string): T {
  return JSON.parse(text, (_key, item: unknown) =>
    typeof item === "object" && item !== null && "bigint" in item ? BigInt(String(item.bigint)) : item,
  );
}
