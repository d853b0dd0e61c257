import { headingWords } from "../../platform/csv/heading-words.ts";
import { MAX_HEADING_LENGTH } from "../../platform/csv/limits.ts";
import { foldCase, plainText } from "./cell.ts";
import { parseZone, type Zone } from "./parse-zone.ts";
import { VOCABULARY } from "./vocabulary.ts";

export const ROLES = ["start", "end", "duration", "energy", "meterStart", "meterStop"] as const;

export type Role = (typeof ROLES)[number];

const MAX_NAME_LETTERS = 48;
const BRACKETED = /[([]([^()[\]]*)[)\]]/g;
const FORMAT_HINT = /^(?:[dmyjths\W]+|[a-z]{1,3}t|me[sz]+)$/i;

const CHARGING = anyOf("charging");
const SUBJECT = anyOf("charging", "session", "joining");
const TIME = anyOf("time");
const TIME_FILLER = `${SUBJECT}|${anyOf("day", "time", "moment")}|local|lokal|utc|gmt|iso|unix|epoch|ms`;
const VEHICLE_FILLER = `${TIME_FILLER}|${anyOf("vehicle")}`;
const UNIT = "[km]?wh|(?:kilo|mega)?watthours?|kilowattstunden";
const ENERGY_FILLER = `${SUBJECT}|${anyOf("total", "delivered", "amount", "energy")}|${UNIT}`;
const TIME_UNIT =
  "h|m|s|hrs?|hours?|std|stunden|heures|horas|ore|uren|timmar|timer|godz|mins?|minut(?:e[snr]?|os|i|ter|y)?|se[ckg]s?|second(?:e?s|en|i)?|sekund(?:e[nr]|y)|segundos";
const DURATION_FILLER = `${SUBJECT}|${anyOf("total")}|${TIME_UNIT}`;
const METER = `${anyOf("meter")}|${UNIT}`;
const METER_FILLER = `${METER}|${SUBJECT}|${anyOf("energy")}|stand|stan|ved|vid`;
const CHARGING_TIME = `charging(?:${TIME_UNIT})|(?:${CHARGING})(?:${TIME})|(?:${TIME})(?:${anyOf("joining")})?(?:${CHARGING})`;

/**
 * A name is a keyword amid filler words and nothing else, so "soc_arrival_pct" and "Meter start" never match.
 * Best first: a session lasts from plugging in to unplugging, which may be longer than the charging.
 */
const PATTERNS: Record<Role, RegExp[]> = {
  start: [
    namePattern(`(?:start)?(?:${anyOf("plugIn")})(?:start)?`, TIME_FILLER),
    namePattern(anyOf("start"), TIME_FILLER),
    namePattern(anyOf("from"), TIME_FILLER),
    namePattern(anyOf("plugIn"), VEHICLE_FILLER),
    namePattern(anyOf("created"), TIME_FILLER),
  ],
  end: [
    namePattern(`(?:end)?(?:${anyOf("plugOut", "departure")})|connectionend`, TIME_FILLER),
    namePattern(anyOf("end"), TIME_FILLER),
    namePattern(anyOf("until"), TIME_FILLER),
    namePattern(anyOf("plugOut", "departure"), VEHICLE_FILLER),
  ],
  energy: [
    namePattern(`${anyOf("energy")}|${UNIT}`, ENERGY_FILLER),
    namePattern(anyOf("amount"), ENERGY_FILLER),
    // Without a unit, "Electricity" is as likely a line of the bill.
    new RegExp(`(?=^.*(?:${UNIT}))${namePattern(anyOf("electricity"), ENERGY_FILLER).source}`),
  ],
  duration: [
    `(?:${TIME})?(?:${anyOf("duration")})|(?:connect(?:ion|ed)|plug(?:ged)?in|stand|anschluss|${anyOf("session", "total")})(?:${TIME}|duration|dauer)|(?:${TIME})total`,
    CHARGING_TIME,
  ].map((keywords) => namePattern(keywords, DURATION_FILLER)),
  meterStart: [meterPattern(anyOf("start", "opening"))],
  meterStop: [meterPattern(anyOf("end", "closing"))],
};
const DATE_NAME = namePattern(anyOf("day"), SUBJECT);
const CREATION_NAME = namePattern(anyOf("created"), TIME_FILLER);
const CHARGING_NAME = new RegExp(CHARGING);
const ARRIVAL_NAME = namePattern(anyOf("plugIn"), VEHICLE_FILLER);
const DEPARTURE_NAME = namePattern(anyOf("departure"), VEHICLE_FILLER);
const BILLED_NAME = new RegExp(`${anyOf("billed")}|charge$`);
const CHARGED_ENERGY_NAME = namePattern(
  `(?:${anyOf("energy")})charged|(?:charged|amount)(?:${anyOf("energy")})`,
  ENERGY_FILLER,
);
const ZONE_NAMES = {
  start: zonePattern(anyOf("start", "plugIn")),
  end: zonePattern(anyOf("end", "plugOut", "departure")),
  row: namePattern(anyOf("zone"), `${TIME_FILLER}|station|site|location|charger|name|id`),
};

/** The words as alternatives of a regular expression, spelled as `letters` spells a heading. */
function anyOf(...groups: (keyof typeof VOCABULARY)[]): string {
  const words = groups.flatMap((group) => VOCABULARY[group].split(/\s+/));
  return [...new Set(words.map((word) => headingWords(word).join("") || word))].join("|");
}

function namePattern(keywords: string, filler: string): RegExp {
  return new RegExp(`^(?:${filler})*(?:${keywords})(?:${filler})*$`);
}

function meterPattern(moment: string): RegExp {
  return new RegExp(`(?=^.*(?:${METER}))${namePattern(moment, METER_FILLER).source}`);
}

function zonePattern(moment: string): RegExp {
  const zone = anyOf("zone");
  const between = `(?:${TIME_FILLER})*`;
  return namePattern(`(?:${moment})${between}(?:${zone})|(?:${zone})${between}(?:${moment})`, TIME_FILLER);
}

function plainName(name: string): string {
  return plainText(name.slice(0, MAX_HEADING_LENGTH));
}

/** The name's letters, without a hint at the format or zone such as "(dd/mm/yyyy)" or "(Europe/Berlin)". */
function letters(name: string): string {
  const bare = plainName(name).replace(BRACKETED, (whole, inner: string) => {
    const isHint = inner !== "s" && /[a-z\d]/i.test(inner) && (FORMAT_HINT.test(inner) || parseZone(inner));
    return isHint ? " " : whole;
  });
  // "Start (%)" is a state of charge, and "Energy (€)" a price.
  if (/[%\p{Sc}]/u.test(bare)) return "";
  const compact = headingWords(bare).join("").replace(/\d/g, "");
  // The cap bounds the patterns' backtracking.
  return compact.length > MAX_NAME_LETTERS ? "" : compact;
}

/** How well a name fits a role, lowest best; undefined when it does not. */
export function nameRank(name: string, role: Role): number | undefined {
  const compact = letters(name);
  const tier = PATTERNS[role].findIndex((pattern) => pattern.test(compact));
  if (tier < 0) return undefined;
  if (role === "energy") return tier;
  return tier * 4 + (isChargingName(name) ? 2 : 0) + (zoneInName(name) ? 0 : 1);
}

/** A date that belongs to the whole row, beside start and end columns that hold only the time of day. */
export function isDateName(name: string): boolean {
  return DATE_NAME.test(letters(name));
}

export function isCreationName(name: string): boolean {
  return CREATION_NAME.test(letters(name));
}

export function isArrivalName(name: string): boolean {
  return ARRIVAL_NAME.test(letters(name));
}

export function isDepartureName(name: string): boolean {
  return DEPARTURE_NAME.test(letters(name));
}

/** "Amount charged" and "Energy charge" may head a price, unless a unit says otherwise. "Energy charged" does not. */
export function mayBeMoneyName(name: string): boolean {
  const compact = letters(name);
  return BILLED_NAME.test(compact) && !CHARGED_ENERGY_NAME.test(compact);
}

/** An offset that does not say from what. */
export function isBareOffsetName(name: string): boolean {
  return /offset/i.test(name) && !/utc|gmt|tz|zone/i.test(name);
}

/** Whether it is about the charging alone, which may be shorter than the session. */
export function isChargingName(name: string): boolean {
  return CHARGING_NAME.test(letters(name));
}

export function isZoneName(name: string, owner: keyof typeof ZONE_NAMES): boolean {
  return ZONE_NAMES[owner].test(letters(name));
}

/** The zone of a whole column. "(CET)" does not count, because people write it above summer times too. */
export function zoneInName(name: string): Zone | undefined {
  const inBrackets = Array.from(plainName(name).matchAll(BRACKETED), ([, inner = ""]) => inner);
  const written = inBrackets.find((inner) => !/^([a-z]{3,4}|\d+)$/i.test(inner) && parseZone(inner));
  return parseZone(written ?? /(?:utc|gmt)(?: ?[+-]\d[\d:]*)?/i.exec(name)?.[0] ?? "");
}

/** Whether the name that a user typed means this column. Articles count here: a column may be named "A". */
export function isSameName(typed: string, name: string): boolean {
  const loose = (text: string): string => foldCase(text).replace(/[\s_-]/g, "");
  return loose(typed) === loose(name);
}
