import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InvalidArgumentError } from "commander";
import type { Figures } from "./rig.ts";

/* What the commands of the load and scale benchmarks share. */

export function count(most: number): (text: string) => number {
  return (text) => {
    if (!/^[1-9]\d*$/.test(text) || Number(text) > most)
      throw new InvalidArgumentError(`Give a number from 1 to ${most}.`);
    return Number(text);
  };
}

export async function step<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const startMs = performance.now();
  const result = await work();
  console.error(`${name}: ${Math.round((performance.now() - startMs) / 1000)} s`);
  return result;
}

/** It is removed when the process ends. */
export function makeDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-bench-"));
  process.on("exit", () => rmSync(directory, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
  return directory;
}

export function report(figures: Figures, failures: string[], asJson = false): void {
  const rounded = Object.fromEntries(
    Object.entries(figures).map(([name, value]) => [
      name,
      value < 100 ? Number(value.toPrecision(3)) : Math.round(value),
    ]),
  );
  if (asJson) console.log(JSON.stringify(rounded, null, 2));
  else console.table(rounded);
  for (const failure of failures) console.error(failure);
  process.exitCode = failures.length > 0 ? 1 : 0;
}
