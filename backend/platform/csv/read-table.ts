import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { LIMITS, MIB } from "./limits.ts";
import { parseTable, type Table, type TableOptions } from "./parse-table.ts";
import { quote, TableError } from "./table-error.ts";

const MAX_BYTES = LIMITS.fileMib * MIB;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** Reads a CSV or .xlsx file of at most 32 MiB. Throws `TableError`. */
export async function readTable(path: string, options: TableOptions = {}): Promise<Table> {
  const readError = (cause: string): TableError => new TableError(`Cannot read ${quote(path, 300)}: ${cause}.`);
  const bytes = await readWithinLimit(path).catch(({ code = "unknown error" }: NodeJS.ErrnoException) => {
    throw readError(CAUSES[code] ?? code);
  });
  if (!bytes) throw readError(`it is larger than ${LIMITS.fileMib} MiB, the limit`);
  return parseTable(bytes, options);
}

async function readWithinLimit(path: string): Promise<Buffer | undefined> {
  if ((await stat(path)).size > MAX_BYTES) return undefined;
  // A pipe reports no size, so the read is bounded too.
  const bytes = await buffer(createReadStream(path, { end: MAX_BYTES }));
  return bytes.length > MAX_BYTES ? undefined : bytes;
}
