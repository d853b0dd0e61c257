import { DAY_MS } from "../../domain/time/units.ts";
import { scanXml } from "./scan-xml.ts";
import { UNIX_EPOCH_SERIAL } from "./xlsx-parts.ts";

/** A workbook stores dates and times as counts of days. Only a cell's format tells them from other numbers. */
export type NumberKind = "number" | "date" | "dateTime" | "time" | "duration";

/** What a format adds to the meaning of a cell's number. */
export interface NumberFormat {
  kind: NumberKind;
  /** Shown after it, as by 0.0 "kWh". */
  unit?: string;
  /** Each comma after the digits divides by a thousand, as in 0.0, */
  divisor?: number;
  /** Zeros are put before a shorter number, as by 000000. */
  leastDigits?: number;
}

const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
/** A greater count of days under a format such as h:mm is a date whose day is hidden. */
const MAX_DURATION_DAYS = 366;
/** Shared, because making a format takes far longer than using it. */
const WITHOUT_EXPONENT = new Intl.NumberFormat("en-US", { useGrouping: false, maximumSignificantDigits: 15 });

/** The format of each cell style, by its index. */
export function readNumberFormats(stylesXml: Buffer | undefined): NumberFormat[] {
  const custom = new Map<number, NumberFormat>();
  const formats: NumberFormat[] = [];
  let list = "";
  scanXml(stylesXml, {
    open(name, attribute) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      const isFormat = list === "numFmts" && name === "numFmt";
      if (!isFormat && !(list === "cellXfs" && name === "xf")) return;
      const id = Number(attribute("numFmtId"));
      if (isFormat) custom.set(id, formatOfCode((attribute("formatCode") ?? "").slice(0, 255)));
      else formats.push(custom.get(id) ?? { kind: builtInKind(id) });
    },
    close(name) {
      if (name === list) list = "";
    },
  });
  return formats;
}

/** ECMA-376, part 1, 18.8.30. */
function builtInKind(id: number): NumberKind {
  if (id === 22) return "dateTime";
  if (id === 46) return "duration";
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return "time";
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
}

function formatOfCode(code: string): NumberFormat {
  const kind = kindOfCode(code);
  if (kind !== "number") return { kind };
  const [forPositive = ""] = code.replace(/\[[^\]]*\]|[_*].|["\\\s]/g, "").split(";");
  const [, digits = "", commas = "", unit] = /^(general|[#0,.]*[#0])(,*)([km]?wh?|min|h|s)?$/i.exec(forPositive) ?? [];
  return { kind, unit, divisor: 1000 ** commas.length, leastDigits: /^0+$/.test(digits) ? digits.length : 0 };
}

function kindOfCode(code: string): NumberKind {
  const withoutText = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(withoutText)) return "duration";
  const letters = withoutText.replace(/\[[^\]]*\]/g, "");
  // A unit that was written without quotation marks, as in 0.0 kWh.
  if (/[#0]/.test(letters.replace(/s[.,]0+/i, "s")) || /general|standard/i.test(letters)) return "number";
  if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? "dateTime" : "time";
  return /[dmy]/i.test(letters) ? "date" : "number";
}

/** A number as its format shows it, but with all its decimals. */
export function formattedText(stored: string, { unit, divisor = 1, leastDigits = 0 }: NumberFormat): string {
  // Whole numbers stay as they are, as an id can have more digits than a float.
  const number = divisor === 1 && /^-?\d+$/.test(stored) ? stored : numberText(Number(stored) / divisor);
  if (unit) return `${number} ${unit}`;
  return leastDigits > 1 && /^\d+$/.test(number) ? number.padStart(leastDigits, "0") : number;
}

/** With a point, no exponent, and the 15 digits that a spreadsheet shows: 0.1 + 0.2 gives 0.3. */
function numberText(stored: number): string {
  // The difference of two large registers has a greater error than those digits hide.
  const rounded = Math.round(stored * 1e6) / 1e6;
  const value = rounded !== 0 && Math.abs(rounded - stored) < 1e-8 ? rounded : stored;
  const text = String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
  return text.includes("e") ? WITHOUT_EXPONENT.format(value) : text;
}

/** ISO 8601 without a zone, or hours:minutes:seconds. To the second, as a count of days is not exact. */
export function timeText(days: number, kind: Exclude<NumberKind, "number">, isFrom1904: boolean): string {
  if (Math.abs(days) > LAST_SERIAL) return numberText(days);
  const seconds = Math.round((days * DAY_MS) / 1000);
  if (kind === "duration" || days < (kind === "time" ? MAX_DURATION_DAYS : 1)) return clockText(seconds);

  // The 1900 system counts a 29 February 1900 that never was.
  const shiftDays = isFrom1904 ? DAYS_FROM_1900_TO_1904 : Number(days < 60);
  const iso = new Date(seconds * 1000 + (shiftDays - UNIX_EPOCH_SERIAL) * DAY_MS).toISOString();
  return iso.slice(0, kind === "date" && Number.isInteger(days) ? 10 : 19);
}

function clockText(seconds: number): string {
  const length = Math.abs(seconds);
  const parts = [Math.floor(length / 3600), Math.floor(length / 60) % 60, length % 60];
  return (seconds < 0 ? "-" : "") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}
