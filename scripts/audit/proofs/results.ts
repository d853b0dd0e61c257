/** Reads Halmos's report. Halmos says PASS also when it has cut a loop short, so its exit code is not enough. */
import { z } from "zod";
import { requireNone } from "../verdicts.ts";

export type Outcome =
  | "proven"
  | "refuted"
  | "timed out"
  | "cut a loop short"
  | "gave a doubtful counterexample"
  | "always reverted"
  | "did not run";

export interface Result {
  proof: string;
  outcome: Outcome;
  paths: number;
  logFile: string;
}

const EXIT = { pass: 0, counterexample: 1, timeout: 2, allReverted: 4 };

const testSchema = z.object({
  name: z.string(),
  exitcode: z.number(),
  models: z.array(z.object({ is_valid: z.boolean() })).nullable(),
  /** All, successful and stuck. */
  num_paths: z.tuple([z.number(), z.number(), z.number()]).nullable(),
  num_bounded_loops: z.number().nullable(),
});
const reportSchema = z.object({ test_results: z.record(z.string(), z.array(testSchema)) });

/** One result for each of `proofs`, also for one that the report leaves out. */
export function readResults(report: unknown, proofs: string[], logFile: string): Result[] {
  const tests = Object.values(reportSchema.parse(report).test_results).flat();
  return proofs.map((proof) => {
    const test = tests.find(({ name }) => name.startsWith(`check_${proof}(`));
    return { proof, outcome: test ? outcomeOf(test) : "did not run", paths: test?.num_paths?.[0] ?? 0, logFile };
  });
}

export function requireOutcome(results: Result[], expected: Outcome, problem: string): void {
  requireNone(
    problem,
    results
      .filter(({ outcome }) => outcome !== expected)
      .map(({ proof, outcome, logFile }) => `${proof}: ${outcome} (see ${logFile})`),
  );
}

function outcomeOf({ exitcode, models, num_bounded_loops }: z.infer<typeof testSchema>): Outcome {
  switch (exitcode) {
    case EXIT.pass:
      return num_bounded_loops === 0 ? "proven" : "cut a loop short";
    case EXIT.counterexample:
      return models?.some(({ is_valid }) => is_valid) ? "refuted" : "gave a doubtful counterexample";
    case EXIT.timeout:
      return "timed out";
    case EXIT.allReverted:
      return "always reverted";
    default:
      return "did not run";
  }
}
