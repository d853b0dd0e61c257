import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Mutant } from "./mutants.ts";

export interface Result extends Pick<Mutant, "name" | "kind" | "file" | "line" | "scope"> {
  outcome: "killed" | "survived" | "timed out" | "invalid";
  /** The test that failed or timed out, or the compiler's error. */
  cause?: string;
}

export const RESULTS_FILE = "node_modules/.cache/chargecoin/mutation.json";

export const isAlive = ({ outcome }: Result): boolean => outcome === "survived" || outcome === "timed out";

/** Each mutant's latest result. It chooses the order of the tests and what `--survivors` runs, never an outcome. */
export function readResults(): Result[] {
  return existsSync(RESULTS_FILE) ? JSON.parse(readFileSync(RESULTS_FILE, "utf8")) : [];
}

export function writeResults(results: Result[]): void {
  mkdirSync(dirname(RESULTS_FILE), { recursive: true });
  writeFileSync(RESULTS_FILE, JSON.stringify(results, null, 2));
}
