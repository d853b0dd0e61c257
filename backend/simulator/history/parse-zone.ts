import { isTimeZone } from "../../domain/time/time-zone.ts";
import { HOUR_MS } from "../../domain/time/units.ts";

/** An ambiguous abbreviation has an offset only if one meaning is far the likeliest. `assumed` names that meaning. */
export type Zone =
  | { kind: "offset"; offsetMs: number }
  | { kind: "iana"; name: string }
  | { kind: "ambiguous"; assumed?: { meaning: string; offsetMs: number } };

/** By hours ahead of UTC. */
const ABBREVIATIONS = new Map(
  Object.entries({
    "Z UTC GMT WET": 0,
    "CET MEZ WEST": 1,
    "CEST MESZ EET SAST": 2,
    "EEST MSK": 3,
    "AWST HKT SGT": 8,
    "JST KST": 9,
    ACST: 9.5,
    AEST: 10,
    ACDT: 10.5,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
    NDT: -2.5,
    ADT: -3,
    NST: -3.5,
    EDT: -4,
    "EST CDT": -5,
    MDT: -6,
    "MST PDT": -7,
    "PST AKDT": -8,
    AKST: -9,
    HST: -10,
  }).flatMap(([names, hours]) => names.split(" ").map((name): [string, number] => [name, hours])),
);

const AMBIGUOUS = new Map([
  ["BST", { meaning: "British Summer Time", offsetMs: HOUR_MS }],
  ["CST", { meaning: "North America's Central Standard Time", offsetMs: -6 * HOUR_MS }],
  ["AST", { meaning: "Atlantic Standard Time", offsetMs: -4 * HOUR_MS }],
  // Ireland, Israel or India.
  ["IST", undefined],
]);

const MAX_CACHED_NAMES = 1000;
/** Asking `Intl` is too slow to do for every row. */
const ianaNames = new Map<string, boolean>();

/** Reads an abbreviation, an offset or an IANA name. Undefined if it is unknown. */
export function parseZone(text: string): Zone | undefined {
  const name = text.toUpperCase().replace("\u2212", "-");
  if (AMBIGUOUS.has(name)) return { kind: "ambiguous", assumed: AMBIGUOUS.get(name) };
  const hours = ABBREVIATIONS.get(name) ?? offsetHours(name);
  if (hours !== undefined) return { kind: "offset", offsetMs: Math.round(hours * HOUR_MS) };
  return isIanaName(text) ? { kind: "iana", name: text } : undefined;
}

function offsetHours(text: string): number | undefined {
  const [, sign, hours, minutes = "0"] = /^(?:UTC|GMT)? ?([+-]?)(\d\d?)(?::?([0-5]\d))?$/.exec(text) ?? [];
  // An unsigned "120" is more likely minutes than 1:20.
  if (hours === undefined || Number(hours) > 14 || Number(minutes) % 15 !== 0) return undefined;
  return (sign === "-" ? -1 : 1) * (Number(hours) + Number(minutes) / 60);
}

function isIanaName(text: string): boolean {
  // `Intl` also takes old three-letter names, such as "ART" for Cairo, that people use for other places.
  if (!/^(?![A-Z]{3}$)[A-Z][\w/+-]{1,40}$/i.test(text)) return false;
  if (ianaNames.size >= MAX_CACHED_NAMES) ianaNames.clear();
  const isKnown = ianaNames.get(text) ?? isTimeZone(text);
  ianaNames.set(text, isKnown);
  return isKnown;
}
