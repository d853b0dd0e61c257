import { foldCase } from "./cell.ts";

export const ROLES = ["start", "end", "duration", "energy", "meterStart", "meterStop"] as const;

export type Role = (typeof ROLES)[number];

const MAX_NAME_LETTERS = 48;

const CHARGING = "charging|charge|lade|laad|recharge";
const SUBJECT = `${CHARGING}|session|sessie|transaction|transaktion|transactie|vorgangs?|ladung|der|des|de|du|la|of|van|in|en`;
const WHEN = "date|time|timestamp|datum|zeit|zeitpunkt|uhrzeit|tijd|tijdstip|heure|day|tag|jour";
const TIME_FILLER = `${SUBJECT}|${WHEN}|and|und|et|d|at|on|am|um|op|ts|dt|local|lokal|utc|gmt|iso|unix|epoch|ms`;
const ENERGY_FILLER = `${SUBJECT}|total|totale?|totaal|gesamte?|delivered|dispensed|added|used|consumed|supplied|transferred|geladene?|geleverde?|abgegebene|delivree|consommee|chargee|fournie|amount|el|active`;
const UNIT = "[km]?wh|(?:kilo|mega)?watthours?";
const DURATION_FILLER = `${SUBJECT}|total|totale?|gesamte?|h|m|s|hrs?|hours?|mins?|minutes?|secs?|seconds?|std|stunden|minuten|sek|sekunden|heures|secondes|uren|seconden`;
const METER = `meter|meterstand|zahler|zaehler|zahlerstand|zaehlerstand|register|reading|value|index|compteur|releve|${UNIT}`;
const METER_FILLER = `${METER}|${SUBJECT}|energy|energie|stand|at|bei`;

/**
 * A name is a keyword amid filler words and nothing else, so "soc_arrival_pct" and "Meter start" never match.
 * Best first: a session lasts from plugging in to unplugging, which may be longer than the charging.
 */
const PATTERNS: Record<Role, RegExp[]> = {
  start: [
    "(?:start)?(?:plug(?:ged)?in|connect(?:ion|ed)?)(?:start)?|arrival|arrived|ankunfts?|eingesteckt|arrivee|connexion|branchement|aankomst",
    "start|started|gestartet|gestart|beginn?|anfangs?|debut",
    "from|von|created",
  ].map((keywords) => namePattern(keywords, TIME_FILLER)),
  end: [
    "(?:end)?(?:plug(?:ged)?out|unplug(?:ged)?|disconnect(?:ion|ed)?)|connectionend|departure|departed|abfahrts?|ausgesteckt|depart|deconnexion|debranchement|vertrek",
    "ende?|ended|beendet|stopp?|stopped|gestopt|finish|finished|fin|einde?",
    "to|until|bis|tot|completed",
  ].map((keywords) => namePattern(keywords, TIME_FILLER)),
  energy: [
    `energy|energie|energiemenge|lademenge|strommenge|consumption|consommation|verbrauch|verbruik|${UNIT}`,
    "charged|geladen|usage|volume|menge|quantity",
  ].map((keywords) => namePattern(keywords, `${ENERGY_FILLER}|charged|consumption|usage|${UNIT}`)),
  duration: [
    "duration|dauer|duree|duur|stay|length|(?:connect(?:ion|ed)|plug(?:ged)?in|session|total)(?:time|duration)|(?:stand|anschluss)(?:zeit|dauer)",
    "(?:charging|charge)time|ladezeit|laadtijd|tempsdecharge",
  ].map((keywords) => namePattern(keywords, DURATION_FILLER)),
  meterStart: [meterPattern("start|beginn?|anfangs?|initial|opening|debut")],
  meterStop: [meterPattern("stopp?|ende?|final|closing|fin|einde?")],
};
const DATE_NAME = namePattern("date|datum|day|tag|jour", SUBJECT);

function namePattern(keywords: string, filler: string): RegExp {
  return new RegExp(`^(?:${filler})*(?:${keywords})(?:${filler})*$`);
}

function meterPattern(moment: string): RegExp {
  return new RegExp(`(?=^.*(?:${METER}))${namePattern(moment, METER_FILLER).source}`);
}

/** The name's letters, without a hint at the format or zone such as "(dd/mm/yyyy)" or "(CET)". */
function letters(name: string): string {
  const bare = foldCase(name.slice(0, 200)).replace(/[([](?:[dmyjths\W]+|[a-z]{1,3}t|me[sz]+|s)[)\]]/g, "");
  const compact = bare.replace(/[^\p{L}%€$£]/gu, "");
  // The cap bounds the patterns' backtracking.
  return compact.length > MAX_NAME_LETTERS ? "" : compact;
}

/** How well a name fits a role, lowest best; undefined when it does not. */
export function nameRank(name: string, role: Role): number | undefined {
  const compact = letters(name);
  const tier = PATTERNS[role].findIndex((pattern) => pattern.test(compact));
  if (tier < 0) return undefined;
  if (role === "energy") return tier;
  return tier * 4 + (new RegExp(CHARGING).test(compact) ? 2 : 0) + (isUtcName(name) ? 0 : 1);
}

/** A date that belongs to the whole row, beside start and end columns that hold only the time of day. */
export function isDateName(name: string): boolean {
  return DATE_NAME.test(letters(name));
}

export function isUtcName(name: string): boolean {
  return /(utc|gmt)(?!\s*[+-]\s*\d)/i.test(name);
}

/** Whether the name that a user typed means this column. */
export function isSameName(typed: string, name: string): boolean {
  const loose = (text: string): string => foldCase(text).replace(/[\s_-]/g, "");
  return loose(typed) === loose(name);
}
