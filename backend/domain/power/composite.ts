import { type Profile, type Supply, toWatts } from "./profile.ts";
import { type Period, scheduleOf } from "./schedule.ts";

export interface CompositeRequest {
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
 * wins. A session's profile replaces the defaults, a connector's default replaces the station's, and the station's
 * maximum caps them all. The profiles of ended sessions must have been left out.
 */
export function compositeSchedule(profiles: readonly Profile[], request: CompositeRequest): Period[] {
  const { connectorId, fromMs, toMs } = request;
  const stack = (purpose: Profile["purpose"], on: number): Profile[] =>
    profiles
      .filter((one) => one.purpose === purpose && one.connectorId === on)
      .sort((a, b) => b.stackLevel - a.stackLevel);
  const stacks = [stack("stationMax", 0), stack("external", 0)];
  if (connectorId > 0) {
    const ofConnector = [...stack("session", connectorId), ...stack("default", connectorId), ...stack("default", 0)];
    stacks.push(ofConnector, stack("external", connectorId));
  }

  const changesMs = stacks.flat().flatMap((profile) => changeTimesMs(profile, request));
  const winningLimitW = (ranked: Profile[], atMs: number): number =>
    ranked.map((profile) => limitW(profile, atMs, request)).find((powerW) => powerW !== undefined) ?? Infinity;
  return scheduleOf([fromMs, ...changesMs.filter((atMs) => atMs > fromMs && atMs < toMs)], (atMs) =>
    Math.min(...stacks.map((ranked) => winningLimitW(ranked, atMs))),
  );
}

/** The start of the profile's cycle that holds this moment, or of its first cycle if that is still to come. */
function cycleStartMs({ kind, startMs, purpose }: Profile, atMs: number, request: CompositeRequest): number {
  const sessionStartMs = request.sessionStartMs ?? request.fromMs;
  if (kind === "relative") return sessionStartMs;
  if (startMs === undefined) return purpose === "stationMax" ? request.fromMs : sessionStartMs;
  const cycleMs = CYCLES_MS[kind];
  return cycleMs && atMs > startMs ? atMs - ((atMs - startMs) % cycleMs) : startMs;
}

function limitW(profile: Profile, atMs: number, request: CompositeRequest): number | undefined {
  const { validFromMs = -Infinity, validToMs = Infinity, durationSeconds = Infinity } = profile;
  const sinceMs = atMs - cycleStartMs(profile, atMs, request);
  if (atMs < validFromMs || atMs >= validToMs || sinceMs >= durationSeconds * 1000) return undefined;
  const period = profile.periods.findLast(({ startSeconds }) => startSeconds * 1000 <= sinceMs);
  const { phases, voltageV } = request.supply;
  return period && toWatts(period.limit, profile.unit, { phases: period.phases ?? phases, voltageV });
}

function changeTimesMs(profile: Profile, request: CompositeRequest): number[] {
  const { validFromMs = Infinity, validToMs = Infinity, durationSeconds = Infinity, kind, periods } = profile;
  const offsetsSeconds = [0, durationSeconds, ...periods.map(({ startSeconds }) => startSeconds)];
  const changesMs = [validFromMs, validToMs];
  let startMs = cycleStartMs(profile, request.fromMs, request);
  for (; startMs < request.toMs; startMs += CYCLES_MS[kind] ?? Infinity) {
    for (const seconds of offsetsSeconds) changesMs.push(startMs + seconds * 1000);
  }
  return changesMs;
}
