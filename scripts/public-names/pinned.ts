import { readFileSync } from "node:fs";
import { join } from "node:path";

export const PINNED_FILE = join(import.meta.dirname, "../../test/compatibility/public-names.txt");

export function readPinned(): string[] {
  return readFileSync(PINNED_FILE, "utf8").split(/\r?\n/).filter(Boolean);
}
