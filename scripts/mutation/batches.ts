/**
 * Many mutants in one build. A function holds a whole copy of its body for each of its mutants, and a number in the
 * bytecode chooses the copy that runs. So each mutant is exactly the code that it would be alone.
 */
import { type Built, buildSubject, CompileError, type Sources, subjectOf } from "./compiler.ts";
import type { Mutant } from "./mutants.ts";
import { type Edit, edited } from "./spans.ts";

export type Batch = { mutants: [Mutant, Built][]; unmutated: Built } | { invalid: Mutant; reason: string };

const BATCH_SIZE = 20;
/** Stands in the bytecode for the number of the copy to run. Left as it is, it chooses the original. */
const SWITCH = "5717c4ed".repeat(8);

/** For the mutants of one deployed contract. Builds as it goes. A mutant that does not compile is yielded alone. */
export function* buildBatches(sources: Sources, original: Built, mutants: Mutant[]): Generator<Batch> {
  function* buildOrSplit(group: Mutant[]): Generator<Batch> {
    const [first, second] = group;
    if (!first) return;
    try {
      yield second ? together(sources, group) : { mutants: [[first, alone(sources, first)]], unmutated: original };
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      if (!second) return yield { invalid: first, reason: error.message };
      const half = Math.ceil(group.length / 2);
      yield* buildOrSplit(group.slice(0, half));
      yield* buildOrSplit(group.slice(half));
    }
  }

  const inBodies = mutants.filter(({ body }) => body);
  while (inBodies.length > 0) yield* buildOrSplit(inBodies.splice(0, BATCH_SIZE));
  for (const mutant of mutants) if (!mutant.body) yield* buildOrSplit([mutant]);
}

function alone(sources: Sources, { file, edit }: Mutant): Built {
  return buildSubject({ ...sources, [file]: edited(sources[file] ?? "", [edit]) }, subjectOf(file));
}

function together(sources: Sources, group: Mutant[]): Batch {
  const withCopies = Object.entries(sources).map(([file, source]) => {
    const edits = group.flatMap(({ body, edit, ...mutant }, index): Edit[] => {
      if (mutant.file !== file || !body) return [];
      const copy = edited(source, [edit], body);
      return [
        { start: body.start, end: body.start, text: `{ if (uint256(0x${SWITCH}) == ${index}) ${copy} else ` },
        { start: body.end, end: body.end, text: "}" },
      ];
    });
    return [file, edited(source, edits)];
  });
  const unmutated = buildSubject(Object.fromEntries(withCopies), subjectOf(group[0]?.file ?? ""));
  const choosing = (index: number): Built => ({
    ...unmutated,
    bytecode: unmutated.bytecode.replaceAll(SWITCH, index.toString(16).padStart(SWITCH.length, "0")),
  });
  return { mutants: group.map((mutant, index) => [mutant, choosing(index)]), unmutated };
}
