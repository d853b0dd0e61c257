import { styleText } from "node:util";
import { jsonText } from "../platform/write-json-file.ts";

type Style = Parameters<typeof styleText>[0];

/** Controls, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const ERASE_LINE = "\r\x1b[2K";
const NO_WRAP = "\x1b[?7l";
const WRAP = "\x1b[?7h";

let hasLiveLine = false;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text from a server, charger, file or user, as one line that cannot control the terminal. */
export function safe(text: unknown): string {
  return String(text).replace(UNSAFE, escaped);
}

/** Colours only on a terminal, and as `NO_COLOR` and `FORCE_COLOR` say. */
export function paint(style: Style, text: string): string {
  return styleText(style, text, { stream: process.stdout });
}

/** A line of the result. Pass untrusted text through `safe` first. */
export function print(line = ""): void {
  eraseLiveLine();
  console.log(line);
}

/** A note beside the result, on standard error. */
export function warn(line: string): void {
  eraseLiveLine();
  console.error(styleText("yellow", line, { stream: process.stderr }));
}

/** On a terminal, the next line takes this one's place. Elsewhere it is an ordinary line. */
export function printLive(line: string): void {
  hasLiveLine = process.stdout.isTTY && process.env.TERM !== "dumb";
  process.stdout.write(hasLiveLine ? `${ERASE_LINE}${NO_WRAP}${line}${WRAP}` : `${line}\n`);
}

function eraseLiveLine(): void {
  if (hasLiveLine) process.stdout.write(ERASE_LINE);
  hasLiveLine = false;
}

/** Bigints become decimal strings. */
export function printJson(value: unknown): void {
  print(jsonText(value).split("\n").map(safe).join("\n"));
}

/** Indented, in aligned columns, the first of them dimmed. Every cell is made safe. */
export function printRows(rows: string[][]): void {
  const cells = rows.map((row) => row.map(safe));
  const widthOf = (column: number): number => Math.max(...cells.map((row) => row[column]?.length ?? 0));
  for (const row of cells) {
    const [label = "", ...rest] = row.map((cell, column) => cell.padEnd(widthOf(column)));
    print(`  ${[paint("dim", label), ...rest].join("  ")}`.trimEnd());
  }
}
