import { z } from "zod";
import { isAlive, type Result } from "./results.ts";

const MIN_KILLED_PERCENT = 95;

export const explanationsSchema = z.array(
  z.strictObject({ reason: z.string().trim().min(1), mutants: z.array(z.string()).min(1) }),
);

/** Leaves out the mutants that do not compile. */
export function tally(results: Result[]) {
  const count = (outcome: Result["outcome"]): number => results.filter((each) => each.outcome === outcome).length;
  const [mutants, killed] = [results.length - count("invalid"), count("killed")];
  return {
    mutants,
    killed,
    survived: count("survived"),
    "timed out": count("timed out"),
    /** Rounded down. Explained survivors and time-outs count against it. */
    "killed %": mutants === 0 ? 0 : Math.floor((1000 * killed) / mutants) / 10,
  };
}

/** Why a run fails. It tried `results` out of the mutants named in `generated`; only a complete run has a score. */
export function findFailures(results: Result[], generated: Set<string>, explained: Set<string>): string[] {
  const found: string[] = [];
  for (const result of results) {
    const { name, file, line, outcome } = result;
    if (isAlive(result) && !explained.has(name)) found.push(`Unexplained, ${outcome} at ${file}:${line}: ${name}`);
    if (!isAlive(result) && explained.has(name)) found.push(`Stale explanation, now ${outcome}: ${name}`);
  }
  for (const name of explained) if (!generated.has(name)) found.push(`Stale explanation, no such mutant: ${name}`);

  const percent = tally(results)["killed %"];
  if (results.length === generated.size && percent < MIN_KILLED_PERCENT) {
    found.push(`Only ${percent}% of the mutants are killed; at least ${MIN_KILLED_PERCENT}% must be`);
  }
  return found;
}
