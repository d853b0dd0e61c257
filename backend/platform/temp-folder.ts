import { mkdtempSync, rmSync } from "node:fs";

/** Runs `work` in a new folder whose path begins with `prefix`, and then removes that folder. */
export function withTempFolder<Result>(prefix: string, work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(prefix);
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}
