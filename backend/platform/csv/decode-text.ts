import { isUtf8 } from "node:buffer";
import { quote, TableError } from "./table-error.ts";

const SAVE_AS_CSV = "Open it in a spreadsheet and save it as CSV (UTF-8).";

/** Recognised by their first bytes, in hex. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^1f8b/, "a gzip archive"],
  [/^25504446/, "a PDF document"],
  [/^(fffe0000|0000feff)/, "UTF-32 text"],
];

/** Turns a file's bytes into text with `\n` line ends. A byte-order mark overrides `encoding`. */
export function decodeText(bytes: Uint8Array, encoding?: string): { text: string; notes: string[] } {
  const magic = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  const format = OTHER_FORMATS.find(([pattern]) => pattern.test(magic));
  if (format) throw new TableError(`The file is ${format[1]}. ${SAVE_AS_CSV}`);

  const known = markedEncoding(magic) ?? encoding ?? detectEncoding(bytes);
  const text = decode(bytes, known ?? "windows-1252");
  if (text.includes("\0")) throw new TableError(`The file holds binary data, not CSV. ${SAVE_AS_CSV}`);

  return {
    // Joined files carry byte-order marks in the middle, and DOS programs end a file with Ctrl-Z.
    text: text
      .replaceAll("\ufeff", "")
      .replaceAll("\x1a", "")
      .replace(/\r\r?\n?/g, "\n"),
    notes: known ? [] : ["The file is not UTF-8 and was read as Windows-1252. --encoding names another code page."],
  };
}

function markedEncoding(magic: string): string | undefined {
  if (magic.startsWith("efbbbf")) return "utf-8";
  if (magic.startsWith("fffe")) return "utf-16le";
  return magic.startsWith("feff") ? "utf-16be" : undefined;
}

function detectEncoding(bytes: Uint8Array): string | undefined {
  // Digits and delimiters have a zero high byte in UTF-16, whatever the language around them.
  const sample = bytes.subarray(0, 4096);
  const zerosAt = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) > sample.length / 8) return odd > even ? "utf-16le" : "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

function decode(bytes: Uint8Array, encoding: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError) {
      throw new TableError(`--encoding ${quote(encoding)} is unknown. Examples: utf-8, windows-1250, shift_jis.`);
    }
    throw new TableError(`The file is not valid ${quote(encoding)} text. Check --encoding. ${SAVE_AS_CSV}`);
  }
}
