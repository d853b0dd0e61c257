import { headingWords } from "../../platform/csv/heading-words.ts";
import { type Cell, cellError, fileError, foldCase } from "./cell.ts";
import { shiftedValues, type WrittenNumber } from "./written-number.ts";

export const DURATION_UNITS = ["s", "min", "h"] as const;
export type DurationUnit = (typeof DURATION_UNITS)[number];

/** Whole seconds, or a number whose decimal mark is not yet known. */
export type WrittenDuration = number | (WrittenNumber & { unit: DurationUnit });

const WORDS = {
  d: "d|days?|tage?|j|jours?|dag|dagen",
  h: "hh?|hrs?|hours?|std|stunden?|heures?|u|uur|uren|horas?|ore|tim|timmar|timer|tuntia|tunnit|godz|godziny?",
  min: "mm?|mins?|minutes?|minuten|minuut|minutos?|minuti|minutt?er|minuuttia|minuutit|minuty?",
  s: "ss?|secs?|sek|seconds?|sekunden?|secondes?|seconden|seg|segundos?|secondi|sekunder|sekuntia|sekunnit|sekundy",
};
export const SECONDS = { d: 86_400, h: 3600, min: 60, s: 1 };
const MAX_LENGTH = 60;
const MICRO = 6;

const CLOCK = new RegExp(
  `^(?:(\\d+)(?:\\.|:(?=\\d+:\\d+:)| ?(?:${WORDS.d}),? ?))?(\\d+):([0-5]\\d)(?::([0-5]\\d)(?:[.,]\\d+)?)?(?: h)?$`,
);
const PARTS = Object.values(WORDS).map((words) => `(?:(\\d+(?:[.,]\\d\\d?)?) ?(?:${words})\\.?,? ?)?t?`);
/** Such as "1h 30m", "2 days, 3 hours" and ISO 8601's "PT1H30M". */
const SPELLED = new RegExp(`^p?${PARTS.join("")}$`);
/** As a workbook's format adds it to a number with any count of decimals. */
const OWN_UNIT = /^(.*\d) ?(s|min|h)$/;

/** The first unit in a column's name: hours for "Duration (hh:mm)". */
export function durationUnitIn(name: string): DurationUnit | undefined {
  const words = headingWords(name.replace(/([a-z])(?=[A-Z])/g, "$1 "));
  return words.flatMap((word) => DURATION_UNITS.filter((unit) => new RegExp(`^(?:${WORDS[unit]})$`).test(word)))[0];
}

/** The seconds of a `WrittenDuration`'s value. To the nearest, as 20 minutes may be saved as 0.3333 hours. */
export function toSeconds(value: bigint, unit: DurationUnit): number {
  return Math.round((Number(value) * SECONDS[unit]) / 10 ** MICRO);
}

export function parseDuration(cell: Cell, unit: DurationUnit | undefined): WrittenDuration {
  const duration = tryParseDuration(cell, unit ?? "h");
  if (duration === undefined) throw cellError(cell, "is not a duration. Write it like 1:30:00.");
  if (typeof duration !== "number" && !unit && !OWN_UNIT.test(foldCase(cell.text)))
    throw fileError(cell, "has no known unit. Pass --duration-unit s, min or h.");
  if (hasTwoParts(cell) && unit !== "h" && unit !== "min") {
    throw fileError(cell, "could be hours and minutes, or minutes and seconds. Pass --duration-unit h or min.");
  }
  return duration;
}

/** Such as 1:30, which may be hours and minutes, or minutes and seconds. */
export function hasTwoParts({ text }: Cell): boolean {
  return /^\d+:\d+( h)?$/i.test(text);
}

/** Undefined if the cell holds no duration. */
export function tryParseDuration(cell: Cell, unit: DurationUnit): WrittenDuration | undefined {
  const text = cell.text.length > MAX_LENGTH ? "" : foldCase(cell.text);
  const clock = CLOCK.exec(text);
  if (clock) {
    const [days, first, second, third] = clock.slice(1);
    const startsWithHours = third !== undefined || days !== undefined || unit === "h";
    return total(startsWithHours ? [days, first, second, third] : [undefined, undefined, first, second]);
  }
  // The French write "1h30". In ISO 8601 an M with no T before it is a month.
  const spelled = SPELLED.exec(text.replace(/(?<=h ?\d\d)$/, "m"))?.slice(1);
  if (spelled?.some(Boolean) && !/^p[^t]*m/.test(text)) return total(spelled);

  const [, figure = text, ownUnit = unit] = OWN_UNIT.exec(text) ?? [];
  const [, digits = figure, exponent = "0"] = /^(.+)e([+-]?\d\d?)$/.exec(figure) ?? [];
  const values = shiftedValues(digits, MICRO + Number(exponent));
  // Under "hh:mm", a fraction is a spreadsheet's share of a day that has lost its format.
  const hasLostFormat = /h:m|m:s/i.test(cell.column) && /[1-9]/.test(text);
  if (hasLostFormat || (values["."] === undefined && values[","] === undefined)) return undefined;
  return { cell, values, unit: ownUnit as DurationUnit, mayHaveThreePlaces: true };
}

/** The total in seconds of days, hours, minutes and seconds. */
function total(parts: (string | undefined)[]): number {
  const seconds = Object.values(SECONDS).map((size, at) => size * Number(parts[at]?.replace(",", ".") ?? 0));
  return Math.round(seconds.reduce((sum, part) => sum + part));
}
