import { DAY_MS } from "./units.ts";

/** More than there are zones. The limit is needed because names ignore letter case, and a tariff may hold any text. */
const MAX_CACHED_ZONES = 512;
const MAX_CACHED_DAYS = 4096;

/** A zone's offset from UTC through one UTC day, in which it changes at most once. */
interface Day {
  offsetMs: number;
  changeAtMs: number;
  nextOffsetMs: number;
}

interface Zone {
  format: Intl.DateTimeFormat;
  days: Map<number, Day>;
}

const zones = new Map<string, Zone>();

/** The zone's offset from UTC at a moment, and a later moment up to which it holds. An unknown zone is UTC. */
export function zoneOffset(timeZone: string, atMs: number): { offsetMs: number; untilMs: number } {
  const zone = zoneNamed(timeZone);
  const midnightMs = Math.floor(atMs / DAY_MS) * DAY_MS;
  let day = zone.days.get(midnightMs);
  if (!day) {
    if (zone.days.size >= MAX_CACHED_DAYS) zone.days.clear();
    day = readDay(zone.format, midnightMs);
    zone.days.set(midnightMs, day);
  }
  return atMs < day.changeAtMs
    ? { offsetMs: day.offsetMs, untilMs: day.changeAtMs }
    : { offsetMs: day.nextOffsetMs, untilMs: midnightMs + DAY_MS };
}

export function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en-US", { timeZone: name }));
  } catch {
    return false;
  }
}

function zoneNamed(timeZone: string): Zone {
  let zone = zones.get(timeZone);
  if (!zone) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zone = { format: offsetFormat(timeZone), days: new Map() };
    zones.set(timeZone, zone);
  }
  return zone;
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    // Anyone can write a tariff with any zone to the chain, and its sessions must still settle.
    return offsetFormat("UTC");
  }
}

function readDay(format: Intl.DateTimeFormat, midnightMs: number): Day {
  let beforeMs = midnightMs;
  let changeAtMs = midnightMs + DAY_MS;
  const offsetMs = readOffsetMs(format, beforeMs);
  const nextOffsetMs = readOffsetMs(format, changeAtMs);
  while (offsetMs !== nextOffsetMs && changeAtMs - beforeMs > 1) {
    const middleMs = Math.floor((beforeMs + changeAtMs) / 2);
    if (readOffsetMs(format, middleMs) === offsetMs) beforeMs = middleMs;
    else changeAtMs = middleMs;
  }
  return { offsetMs, changeAtMs, nextOffsetMs };
}

function readOffsetMs(format: Intl.DateTimeFormat, atMs: number): number {
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(atMs)) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
