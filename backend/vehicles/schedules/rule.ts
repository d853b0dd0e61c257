import { RRuleTemporal } from "rrule-temporal";
import { DAY_MS } from "../../domain/time/units.ts";
import { fromWallMs } from "../../domain/time/wall-time.ts";
import { Problem } from "../../platform/problem.ts";

const DAY = "(MO|TU|WE|TH|FR|SA|SU)";

function listOf(item: string): RegExp {
  return new RegExp(`^${item}(,${item})*$`);
}

/** The parts of RFC 5545 that choose days. The library ignores unknown parts, so we reject them. */
const PARTS = new Map<string, [RegExp, string]>([
  ["FREQ", [/^(DAILY|WEEKLY|MONTHLY|YEARLY)$/, "DAILY, WEEKLY, MONTHLY or YEARLY: a schedule runs at most once a day"]],
  ["INTERVAL", [/^[1-9]\d?$/, "from 1 to 99"]],
  ["COUNT", [/^[1-9]\d{0,2}$/, "from 1 to 999"]],
  ["UNTIL", [/^\d{8}(T\d{6}Z?)?$/, "a date as 20301231, or a time as 20301231T230000Z"]],
  ["BYDAY", [listOf(`([+-]?[1-5])?${DAY}`), "weekdays as MO,TU or 1MO,-1FR"]],
  ["BYMONTHDAY", [listOf("[+-]?([1-9]|[12]\\d|3[01])"), "days from 1 to 31, or from -1 for the last"]],
  ["BYMONTH", [listOf("([1-9]|1[0-2])"), "months from 1 to 12"]],
  ["BYSETPOS", [listOf("[+-]?([1-9]|[12]\\d|3[01])"), "positions from 1 to 31, or from -1 for the last"]],
  ["WKST", [new RegExp(`^${DAY}$`), "a weekday as MO"]],
]);

/** How far ahead we search for the next day of a rule. It includes a leap day. */
const HORIZON_DAYS = 1500;
const COUNTED_DAYS = 3653;
const LIMITS = { maxIterations: 4000, maxCandidateEvaluations: 10_000 };

export interface Rule {
  /** The wall time of its first day at or after a wall time, ignoring `untilMs`. */
  next(fromWallMs: number): number | undefined;
  /** No occurrence ends after this moment. */
  untilMs: number;
}

function invalidRule(fault: string): Problem {
  return new Problem("invalid", "invalidRule", `The rule ${fault}.`);
}

/** Normalises a rule. Throws unless it is valid and can be expanded quickly. */
export function checkedRule(text: string): string {
  const rule = text
    .trim()
    .toUpperCase()
    .replace(/^RRULE:|;$/g, "");
  const parts = rule.split(";").map((part) => part.split("="));
  for (const [name = "", ...value] of parts) {
    const [pattern, form] = PARTS.get(name) ?? [];
    if (!pattern)
      throw invalidRule(`may have the parts ${[...PARTS.keys()].join(", ")}. Its times are the schedule's own`);
    if (!pattern.test(value.join("="))) throw invalidRule(`needs ${name} to be ${form}`);
  }
  const names = new Set(parts.map(([name]) => name));
  if (names.size < parts.length) throw invalidRule("has a part twice");
  if (!names.has("FREQ")) throw invalidRule("needs a FREQ, as in FREQ=WEEKLY;BYDAY=MO,FR");
  if (names.has("COUNT") && names.has("UNTIL")) throw invalidRule("may have COUNT or UNTIL, but not both");
  if (/FREQ=(DAILY|WEEKLY)/.test(rule) && (names.has("BYMONTHDAY") || names.has("BYSETPOS")))
    throw invalidRule("may have BYMONTHDAY or BYSETPOS only with FREQ=MONTHLY or YEARLY");
  return rule;
}

/**
 * The library sees wall times as UTC, and so no daylight saving: by RFC 5545 it would drop a day whose time is
 * skipped, and leave a vehicle uncharged.
 */
export function expandRule(rule: string, firstWallMs: number, timeZone: string): Rule {
  const parts = rule.split(";");
  const until = parts.find((part) => part.startsWith("UNTIL="))?.slice("UNTIL=".length);
  const untilMs = until ? readUntilMs(until, timeZone) : Infinity;
  const dtstart = new Date(firstWallMs).toISOString().replace(/[-:]|\.\d+/g, "");
  const rruleString = `DTSTART:${dtstart}\nRRULE:${parts.filter((part) => !part.startsWith("UNTIL=")).join(";")}`;

  const days = withRuleErrors(() => new RRuleTemporal({ rruleString, strict: true, ...LIMITS }));
  function daysWithin(fromMs: number, spanDays: number): number[] {
    const found = withRuleErrors(() => days.between(new Date(fromMs), new Date(fromMs + spanDays * DAY_MS), true));
    return found.map(({ epochMilliseconds }) => epochMilliseconds);
  }
  if (rule.includes("COUNT=")) {
    const all = daysWithin(firstWallMs, COUNTED_DAYS);
    if (!parts.includes(`COUNT=${all.length}`)) throw invalidRule("does not reach its COUNT within ten years");
    return { untilMs, next: (fromMs) => all.find((wallMs) => wallMs >= fromMs) };
  }
  function next(fromMs: number): number | undefined {
    const beginMs = Math.max(fromMs, firstWallMs);
    // Most rules have a day within a week, and a short span is cheap.
    for (const spanDays of [8, 64, 370, HORIZON_DAYS]) {
      const [wallMs] = daysWithin(beginMs, spanDays);
      if (wallMs !== undefined) return wallMs;
    }
    return undefined;
  }
  return { untilMs, next };
}

function readUntilMs(until: string, timeZone: string): number {
  const text = until.padEnd(15, "T235959").replace(/^(.{4})(..)(..)T(..)(..)/, "$1-$2-$3T$4:$5:");
  const wallMs = Date.parse(text.replace(/Z?$/, "Z"));
  if (Number.isNaN(wallMs) || !new Date(wallMs).toISOString().startsWith(text.slice(0, 10)))
    throw invalidRule("has an UNTIL that is no date");
  return text.endsWith("Z") ? wallMs : fromWallMs(wallMs, timeZone);
}

function withRuleErrors<T>(expand: () => T): T {
  try {
    return expand();
  } catch (error) {
    const { message } = error as Error;
    throw invalidRule(
      /max/i.test(message) ? "takes too long to expand" : `is not valid: ${message.replace(/\.$/, "")}`,
    );
  }
}
