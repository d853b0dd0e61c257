import { type Profile, type Supply, toWatts } from "./profile.ts";
import { type Period, scheduleOf } from "./schedule.ts";

export interface Outlook {
  /** 0 for the limits of the station as a whole. */
  connectorId: number;
  fromMs: number;
  toMs: number;
  /** Without it, a session is taken to start at `fromMs`. */
  sessionStartMs?: number;
  supply: Supply;
}

const CYCLES_MS: Partial<Record<Profile["kind"], number>> = { daily: 86_400_000, weekly: 604_800_000 };

/**
 * The limit that profiles put on a connector over a span. Within a purpose the highest stack level that has a period
 * prevails. A session's profile replaces the defaults, a connector's default replaces the station's, and the station's
 * maximum caps them all. The profiles of ended sessions must have been left out.
 */
export function compositeSchedule(profiles: readonly Profile[], outlook: Outlook): Period[] {
  const { connectorId, fromMs, toMs } = outlook;
  const stack = (purpose: Profile["purpose"], on: number): Profile[] =>
    profiles
      .filter((one) => one.purpose === purpose && one.connectorId === on)
      .sort((a, b) => b.stackLevel - a.stackLevel);
  const stacks = [stack("stationMax", 0), stack("external", 0)];
  if (connectorId > 0) {
    const own = [...stack("session", connectorId), ...stack("default", connectorId), ...stack("default", 0)];
    stacks.push(own, stack("external", connectorId));
  }

  const edgesMs = stacks.flat().flatMap((profile) => edgesOf(profile, outlook));
  const prevailingW = (ranked: Profile[], atMs: number): number =>
    ranked.map((profile) => limitW(profile, atMs, outlook)).find((powerW) => powerW !== undefined) ?? Infinity;
  return scheduleOf([fromMs, ...edgesMs.filter((atMs) => atMs > fromMs && atMs < toMs)], (atMs) =>
    Math.min(...stacks.map((ranked) => prevailingW(ranked, atMs))),
  );
}

/** When the run of periods began that holds this moment, or when the first will begin. */
function runStartMs({ kind, startMs, purpose }: Profile, atMs: number, outlook: Outlook): number {
  const sessionStartMs = outlook.sessionStartMs ?? outlook.fromMs;
  if (kind === "relative") return sessionStartMs;
  if (startMs === undefined) return purpose === "stationMax" ? outlook.fromMs : sessionStartMs;
  const cycleMs = CYCLES_MS[kind];
  return cycleMs && atMs > startMs ? atMs - ((atMs - startMs) % cycleMs) : startMs;
}

function limitW(profile: Profile, atMs: number, outlook: Outlook): number | undefined {
  const { validFromMs = -Infinity, validToMs = Infinity, durationSeconds = Infinity } = profile;
  const sinceMs = atMs - runStartMs(profile, atMs, outlook);
  if (atMs < validFromMs || atMs >= validToMs || sinceMs >= durationSeconds * 1000) return undefined;
  const period = profile.periods.findLast(({ startSeconds }) => startSeconds * 1000 <= sinceMs);
  const { phases, voltageV } = outlook.supply;
  return period && toWatts(period.limit, profile.unit, { phases: period.phases ?? phases, voltageV });
}

function edgesOf(profile: Profile, outlook: Outlook): number[] {
  const { validFromMs = Infinity, validToMs = Infinity, durationSeconds = Infinity, kind, periods } = profile;
  const offsetsSeconds = [0, durationSeconds, ...periods.map(({ startSeconds }) => startSeconds)];
  const edgesMs = [validFromMs, validToMs];
  let startMs = runStartMs(profile, outlook.fromMs, outlook);
  for (; startMs < outlook.toMs; startMs += CYCLES_MS[kind] ?? Infinity) {
    for (const seconds of offsetsSeconds) edgesMs.push(startMs + seconds * 1000);
  }
  return edgesMs;
}
