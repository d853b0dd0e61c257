import { closeSync, openSync, readSync } from "node:fs";
import { decodeText } from "./csv/decode-text.ts";

const MIB = 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  ENAMETOOLONG: "there is no such file",
};

/**
 * A small file or pipe, however an editor or shell encoded it, with `\n` line ends.
 * Errors call it `label`, and show neither its text nor its path: people put a secret where its file's name belongs.
 */
export function readTextFile(file: string, label: string, maxMib = 1): string {
  let bytes: Buffer;
  try {
    bytes = readStart(file, maxMib * MIB + 1);
  } catch (error) {
    const { code = "unknown error" } = error as NodeJS.ErrnoException;
    throw new Error(`${label} cannot be read: ${CAUSES[code] ?? code}`);
  }
  if (bytes.length > maxMib * MIB) throw new Error(`${label} is larger than ${maxMib} MiB`);
  try {
    return decodeText(bytes).text;
  } catch {
    throw new Error(`${label} is not a text file`);
  }
}

function readStart(file: string, maxBytes: number): Buffer {
  const buffer = Buffer.alloc(maxBytes);
  const descriptor = openSync(file, "r");
  try {
    for (let length = 0; ; ) {
      const read = readSync(descriptor, buffer, length, maxBytes - length, null);
      if (read === 0) return buffer.subarray(0, length);
      length += read;
    }
  } finally {
    closeSync(descriptor);
  }
}
