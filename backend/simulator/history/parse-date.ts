import { midnightWallMs } from "../../domain/time/calendar.ts";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;

export type DateOrder = (typeof DATE_ORDERS)[number];

/** Three numbers as written. `order` is set when the spelling itself leaves no doubt. */
export interface WrittenDate {
  numbers: [number, number, number];
  order?: DateOrder;
}

// Outside these years a date is an export's placeholder for "unknown", such as 1970-01-01 or 9999-12-31.
const FIRST_YEAR = 1990;
const LAST_YEAR = 2099;

/** In the languages of the headings, without accents. Any start of a name will do if it fits one month only. */
const MONTHS = [
  "january januari janvier janner enero gennaio janeiro tammikuuta styczen stycznia",
  "february februari fevrier febrero febbraio fevereiro helmikuuta luty lutego",
  "mar march marz maerz mrz mars maart mrt marzo marco marts maaliskuuta marzec marca",
  "april avril abril aprile huhtikuuta kwiecien kwietnia",
  "may mai mei mayo maggio maio toukokuuta maja",
  "june juni juin junio giugno junho kesakuuta czerwiec czerwca",
  "july juli juillet julio luglio julho heinakuuta lipiec lipca",
  "august augustus aout agosto augusti elokuuta sierpien sierpnia",
  "september septembre septiembre settembre setembro syyskuuta wrzesien wrzesnia",
  "october oktober octobre octubre ottobre outubro lokakuuta pazdziernika",
  "november novembre noviembre novembro marraskuuta listopada",
  "december dezember decembre diciembre dicembre dezembro desember joulukuuta grudzien grudnia",
].map((names) => names.split(" "));

/** Splits a date, given in lower case without accents. */
export function parseDate(text: string): WrittenDate | undefined {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1);
  const parts =
    compact ??
    text
      .replace(/(?<=\d)(st|nd|rd|th|er)\b/, "")
      .replaceAll(" de ", " ")
      .match(/\d+|[^\d\s.,/-]+/g) ??
    [];
  // A fourth part in front is the weekday.
  if (parts.length === 4 && /^[a-z]+$/.test(parts[0] ?? "")) parts.shift();
  if (parts.length !== 3) return undefined;

  const [a = 0, b = 0, c = 0] = parts.map((part) => (/^\d/.test(part) ? Number(part) : monthNumber(part)));
  const numbers: WrittenDate["numbers"] = [a, b, c];
  const named = parts.flatMap((part, at) => (/^\d/.test(part) ? [] : [at]));
  if (numbers.some(Number.isNaN) || named.length > 1 || named[0] === 2) return undefined;
  if (/^\d{4}$/.test(parts[0] ?? "")) return { numbers, order: "ymd" };
  return named.length === 0 ? { numbers } : { numbers, order: named[0] === 0 ? "mdy" : "dmy" };
}

/** The date's midnight, counted as if in UTC; undefined when no such day exists in that order. */
export function midnightMs(date: WrittenDate, columnOrder: DateOrder): number | undefined {
  const order = date.order ?? columnOrder;
  const [written = 0, month = 0, day = 0] = [..."ymd"].map((part) => date.numbers[order.indexOf(part)]);
  const year = written < 100 ? 2000 + written : written;
  return year >= FIRST_YEAR && year <= LAST_YEAR ? midnightWallMs(year, month, day) : undefined;
}

function monthNumber(word: string): number {
  // "Mar" is March, though the Finnish November starts so too.
  const exact = MONTHS.findIndex((names) => names.includes(word));
  if (exact >= 0) return exact + 1;
  const months = MONTHS.flatMap((names, at) => (names.some((name) => name.startsWith(word)) ? [at + 1] : []));
  return word.length >= 3 && months.length === 1 ? Number(months[0]) : Number.NaN;
}
