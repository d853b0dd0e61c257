export interface Part {
  name: string;
  /** Parts, earlier in the list, that must have passed before this one can run. */
  needs?: string[];
  /** Returns what it found, or throws. */
  check(): string | Promise<string>;
}

export interface Row {
  name: string;
  result: "pass" | "FAIL";
  detail: string;
  seconds: number;
}

/** Runs each part once its needs are met, `concurrency` at a time. A part that cannot run counts as failed. */
export async function runParts(parts: Part[], concurrency: number, onDone: (row: Row) => void): Promise<Row[]> {
  const rows = new Map<string, Row>();
  const running = new Set<Promise<void>>();
  const waiting = new Set(parts);
  while (waiting.size > 0 || running.size > 0) {
    const part = [...waiting].find(({ needs = [] }) => needs.every((name) => rows.has(name)));
    if (part && running.size < concurrency) {
      waiting.delete(part);
      const unmet = part.needs?.find((name) => rows.get(name)?.result !== "pass");
      const job: Promise<void> = runPart(part, unmet).then((row) => {
        rows.set(part.name, row);
        running.delete(job);
        onDone(row);
      });
      running.add(job);
    } else if (running.size > 0) {
      await Promise.race(running);
    } else {
      throw new Error(`these parts need one that is missing: ${[...waiting].map(({ name }) => name).join(", ")}`);
    }
  }
  return parts.flatMap(({ name }) => rows.get(name) ?? []);
}

/** The named parts with all that they need, or every part if none is named. */
export function selectParts(parts: Part[], names: string[]): Part[] {
  if (names.length === 0) return parts;
  const wanted = new Set(names);
  for (const name of wanted) for (const need of parts.find((part) => part.name === name)?.needs ?? []) wanted.add(need);
  return parts.filter(({ name }) => wanted.has(name));
}

async function runPart({ name, check }: Part, unmet: string | undefined): Promise<Row> {
  const startMs = performance.now();
  const seconds = () => Math.round((performance.now() - startMs) / 1000);
  try {
    if (unmet) throw new Error(`not run, because "${unmet}" failed`);
    return { name, result: "pass", detail: await check(), seconds: seconds() };
  } catch (error) {
    return { name, result: "FAIL", detail: error instanceof Error ? error.message : String(error), seconds: seconds() };
  }
}
