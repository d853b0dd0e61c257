import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** Indented, with bigints as decimal strings. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) => (typeof item === "bigint" ? String(item) : item), 2);
}

export function writeJsonFile(file: string, value: unknown, mode = 0o666): void {
  writeWholeFile(file, `${jsonText(value)}\n`, mode);
}

/** A reader sees the old file or the whole new one, even after a crash. */
export function writeWholeFile(file: string, text: string, mode: number): void {
  const draft = `${file}.${process.pid}.tmp`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, text, { mode, flush: true });
  renameSync(draft, file);
}
