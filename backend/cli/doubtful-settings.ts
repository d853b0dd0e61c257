import { SETTINGS } from "./settings.ts";

/*
 * What was probably meant as a setting, and does not work as one. These are warnings, since a server that has run with
 * such a file must go on starting. None repeats a value, or a line that could be a pasted secret.
 */

const NAMES = Object.keys(SETTINGS);
/** A name, what follows it, and then a value in quotes, which may span lines, or else the rest of the line. */
const ENTRY = /^[ \t]*(?:export[ \t]+)?([^\s#][^=:\n]*)([=:]?)[ \t]*("[^"]*"|'[^']*'|`[^`]*`|.*).*/gm;
/** How other shells set a variable. */
const SHELL_PREFIX = /^(set|setenv|\$env)\b\s*/i;

export function* doubtsAboutFile(text: string): Generator<string> {
  const firstLines = new Map<string, number>();
  let [line, counted] = [1, 0];
  for (const { 0: whole, 1: written = "", 2: sign, 3: value = "", index } of text.matchAll(ENTRY)) {
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    const name = written.trim();
    if (sign !== "=" || !NAMES.includes(name)) {
      yield `line ${line} is ignored: ${adviceOn(whole)}`;
      continue;
    }
    if (/^(?!["'`])([^#]*[^\s#]#|#\S)/.test(value))
      yield `line ${line}: ${name} is cut at its #, which begins a comment. Put the value in quotes to keep it whole`;
    if (firstLines.has(name)) yield `line ${line}: ${name} replaces the one on line ${firstLines.get(name)}`;
    else firstLines.set(name, line);
  }
}

/** The environment has other programs' variables too, so only a close likeness to a long name counts. */
export function* doubtsAboutEnvironment(environment: Record<string, string | undefined>): Generator<string> {
  for (const name of Object.keys(environment).filter((each) => !NAMES.includes(each))) {
    const meant = nearestSetting(name, 1);
    if (meant?.includes("_") && !environment[meant])
      yield `${name} is not a setting, and is ignored. Did you mean ${meant}?`;
  }
}

function adviceOn(line: string): string {
  const [name = ""] =
    /[\w.-]+/.exec(
      line
        .trim()
        .replace(/^export\s+/, "")
        .replace(SHELL_PREFIX, ""),
    ) ?? [];
  if (NAMES.includes(name)) return `write it as ${name}=value`;
  const meant = nearestSetting(name, name.length < 8 ? 1 : 2) ?? NAMES.find((known) => known.startsWith(`${name}_`));
  return meant ? `${name} is not a setting. Did you mean ${meant}?` : "it names no setting";
}

function nearestSetting(name: string, maxEdits: number): string | undefined {
  const candidates = NAMES.map((known) => ({ known, edits: countEdits(stemOf(name), stemOf(known)) }));
  return candidates.filter(({ edits }) => edits <= maxEdits).sort((a, b) => a.edits - b.edits)[0]?.known;
}

/** Without its case, its separators, a plural, or our own name before it. */
function stemOf(name: string): string {
  const letters = name
    .slice(0, 64)
    .toUpperCase()
    .replace(/[^A-Z\d]/g, "");
  return letters
    .replace(/^CHARGECOIN/, "")
    .replace(/IES$/, "Y")
    .replace(/S$/, "");
}

/** How many letters must be added, dropped, changed or swapped with the next. */
function countEdits(one: string, other: string): number {
  const table: number[][] = [];
  const at = (row: number, column: number): number => table[row]?.[column] ?? Infinity;
  for (let row = 0; row <= one.length; row++) {
    const cells = [row];
    table.push(cells);
    for (let column = 1; column <= other.length; column++) {
      const isSwap = one[row - 1] === other[column - 2] && one[row - 2] === other[column - 1];
      const change = at(row - 1, column - 1) + (one[row - 1] === other[column - 1] ? 0 : 1);
      cells.push(
        Math.min(
          change,
          at(row - 1, column) + 1,
          at(row, column - 1) + 1,
          isSwap ? at(row - 2, column - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return at(one.length, other.length);
}
