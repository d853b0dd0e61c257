import { type Cell, cellError, foldCase } from "./cell.ts";
import { type DecimalMark, decideMark, shiftedValues, valueWithMark, type WrittenNumber } from "./decimal-mark.ts";

export const DURATION_UNITS = ["s", "min", "h"] as const;
export type DurationUnit = (typeof DURATION_UNITS)[number];

export interface DurationOptions {
  /** The unit of a bare number, and of the first part of "1:30". Overrides the unit in the column's name. */
  durationUnit?: DurationUnit;
}

/** In English, German, French and Dutch. */
const WORDS = {
  d: "d|days?|tage?|j|jours?|dag|dagen",
  h: "hh?|hrs?|hours?|std|stunden?|heures?|u|uur|uren",
  min: "mm?|mins?|minutes?|minuten|minuut",
  s: "ss?|secs?|sek|seconds?|sekunden?|secondes?|seconden",
};
const SECONDS = { d: 86_400, h: 3600, min: 60, s: 1 };
const MAX_LENGTH = 60;
const MICRO = 6;

const CLOCK = new RegExp(
  `^(?:(\\d+)(?:\\.|:(?=\\d+:\\d+:)| ?(?:${WORDS.d}),? ?))?(\\d+):([0-5]\\d)(?::([0-5]\\d)(?:[.,]\\d+)?)?(?: h)?$`,
);
const PARTS = Object.values(WORDS).map((words) => `(?:(\\d+(?:[.,]\\d\\d?)?) ?(?:${words})\\.?,? ?)?t?`);
/** Such as "1h 30m", "2 days, 3 hours" and ISO 8601's "PT1H30M". */
const SPELLED = new RegExp(`^p?${PARTS.join("")}$`);

/** Reads a column of durations as whole seconds. */
export function readDurations(
  cells: Cell[],
  options: DurationOptions & { namedUnit: DurationUnit | undefined; decimalMark?: DecimalMark; delimiter: string },
): { durationsSeconds: number[]; notes: string[] } {
  const unit = options.durationUnit ?? options.namedUnit;
  const written = cells.map((cell) => readCell(cell, unit));
  const numbers = written.filter((one) => typeof one !== "number");
  const { mark, notes } = decideMark(numbers, options);
  const durationsSeconds = written.map((one) =>
    // To the nearest, as 20 minutes may be saved as 0.3333 hours.
    typeof one === "number" ? one : Math.round((Number(valueWithMark(one, mark)) * SECONDS[unit ?? "s"]) / 10 ** MICRO),
  );
  return { durationsSeconds, notes };
}

/** The first unit in a column's name: hours for "Duration (hh:mm)". */
export function durationUnitIn(name: string): DurationUnit | undefined {
  const words = foldCase(name.replace(/([a-z])(?=[A-Z])/g, "$1 ")).split(/[^a-z]+/);
  return words.flatMap((word) => DURATION_UNITS.filter((unit) => new RegExp(`^(?:${WORDS[unit]})$`).test(word)))[0];
}

function readCell(cell: Cell, unit: DurationUnit | undefined): number | WrittenNumber {
  const text = cell.text.length > MAX_LENGTH ? "" : foldCase(cell.text);
  const clock = CLOCK.exec(text);
  if (clock) {
    const [days, first, second, third] = clock.slice(1);
    if (third !== undefined || days !== undefined || unit === "h") return total([days, first, second, third]);
    if (unit === "min") return total([undefined, undefined, first, second]);
    throw cellError(cell, "could be hours and minutes, or minutes and seconds. Pass --duration-unit h or min.");
  }
  // The French write "1h30". In ISO 8601 an M with no T before it is a month.
  const spelled = SPELLED.exec(text.replace(/(?<=h ?\d\d)$/, "m"))?.slice(1);
  if (spelled?.some(Boolean) && !/^p[^t]*m/.test(text)) return total(spelled);

  const [, digits = text, exponent = "0"] = /^(.+)e([+-]?\d\d?)$/.exec(text) ?? [];
  const values = shiftedValues(digits, MICRO + Number(exponent));
  // Under "hh:mm", a fraction is a spreadsheet's share of a day that has lost its format.
  const hasLostFormat = /h:m|m:s/i.test(cell.column) && /[1-9]/.test(text);
  if (hasLostFormat || (values["."] === undefined && values[","] === undefined)) {
    throw cellError(cell, "is not a duration. Write it like 1:30:00.");
  }
  if (!unit) throw cellError(cell, "has no known unit. Pass --duration-unit s, min or h.");
  return { cell, values, mayHaveThreePlaces: true };
}

/** The total in seconds of days, hours, minutes and seconds. */
function total(parts: (string | undefined)[]): number {
  const seconds = Object.values(SECONDS).map((size, at) => size * Number(parts[at]?.replace(",", ".") ?? 0));
  return Math.round(seconds.reduce((sum, part) => sum + part));
}
