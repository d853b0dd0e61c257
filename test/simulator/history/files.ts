import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { readHistory } from "../../../backend/simulator/history/read-history.ts";

const folder = mkdtempSync(join(tmpdir(), "history-"));
after(() => rmSync(folder, { recursive: true }));

export function save(content) {
  const path = join(folder, "sessions");
  writeFileSync(path, content);
  return path;
}

export const read = (lines, options) => readHistory(save(lines.join("\n")), options);
export const pluck = (history, key) => history.sessions.map((session) => session[key]);
