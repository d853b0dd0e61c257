import type { Batch } from "./batches.ts";
import type { Built } from "./compiler.ts";
import type { Mutant } from "./mutants.ts";
import type { Reach } from "./reach.ts";
import type { Result } from "./results.ts";
import type { Suite } from "./suite.ts";

const SET_UP = "the set-up of all tests";

/** Throws unless `coin`, which holds no fault, passes those tests. */
export async function requirePass(suite: Suite, coin: Built, titles: Iterable<string>): Promise<void> {
  for (const title of [SET_UP, ...titles]) {
    const failure = await (title === SET_UP ? suite.deploy(coin) : suite.run(title));
    if (failure) throw new Error(`The unmutated contract fails "${title}": ${failure.message}`);
  }
}

/** Tries each mutant until a test fails. `known` is each mutant's latest result, and is kept up to date. */
export async function tryBatch(
  suite: Suite,
  batch: Batch,
  reachOf: (mutant: Mutant) => Reach,
  known: Map<string, Result>,
): Promise<Result[]> {
  const record = ({ name, kind, file, line, scope }: Mutant, ending: Ending): Result => {
    const result = { name, kind, file, line, scope, ...ending };
    known.set(name, result);
    return result;
  };
  if ("invalid" in batch) return [record(batch.invalid, { outcome: "invalid", cause: batch.reason })];

  const results: Result[] = [];
  for (const [mutant, coin] of batch.mutants) {
    const titles = likeliestFirst(suite.titles, mutant, reachOf(mutant), [...known.values()]);
    results.push(record(mutant, await firstFailure(suite, coin, titles)));
  }
  // A kill counts only if the same test passes once the fault is switched off.
  const killers = results.flatMap(({ cause }) => (cause && cause !== SET_UP ? [cause] : []));
  await requirePass(suite, batch.unmutated, new Set(killers));
  return results;
}

type Ending = Pick<Result, "outcome" | "cause">;

async function firstFailure(suite: Suite, coin: Built, titles: string[]): Promise<Ending> {
  if (await suite.deploy(coin)) return { outcome: "killed", cause: SET_UP };
  for (const title of titles) {
    const failure = await suite.run(title);
    if (failure) return { outcome: failure.timedOut ? "timed out" : "killed", cause: title };
  }
  return { outcome: "survived" };
}

/** The tests that can see a mutant: the one that last killed it, then those that killed its neighbours, then any that reach it. */
function likeliestFirst(titles: string[], mutant: Mutant, reach: Reach, known: Result[]): string[] {
  const scores = new Map(titles.map((title) => [title, reach.direct.has(title) ? 4 : 0]));
  for (const [cause, killed] of Map.groupBy(known, ({ cause }) => cause ?? "")) {
    const nearness = killed.map(({ name, file, line, scope }) => {
      if (name === mutant.name) return 8;
      if (scope === mutant.scope) return line === mutant.line ? 3 : 2;
      return file === mutant.file ? 1 : 0;
    });
    scores.set(cause, (scores.get(cause) ?? 0) + Math.max(...nearness));
  }
  return titles
    .filter((title) => reach.byAll || reach.direct.has(title))
    .sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
}
