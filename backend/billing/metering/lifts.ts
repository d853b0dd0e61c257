import type { Period } from "../power/schedule.ts";
import { type CutOffInput, exhaustionMs, project, REACTION_MS } from "./cut-off.ts";

/** A vehicle takes this long to reach its new power, so an earlier reading does not show it. */
const RAMP_MS = 30_000;
/** The gap before a lift may be a whole pause, and says little of when the next sample comes. */
const SAMPLE_GAP_SECONDS = { least: 60, most: 900 };

/**
 * The cut-off's answer to limits that rise. Until a reading shows the new power, the charge is reckoned at all that the
 * new limit allows. For a lift that is still far off it gives the time to plan again, which is after `nowMs`.
 */
export function planForLifts(input: CutOffInput, lifts: readonly Period[]): number {
  const unread = lifts.filter(({ fromMs }) => fromMs + RAMP_MS > input.metered.lastReadAtMs);
  return unread.reduce((soonestMs, lift) => Math.min(soonestMs, stopAtMs(input, lift)), Infinity);
}

function stopAtMs(input: CutOffInput, lift: Period): number {
  const { metered, tariff, ratedPowerW, nowMs } = input;
  if (lift.fromMs - REACTION_MS > nowMs) return lift.fromMs - REACTION_MS;
  const [presentW, liftedW] = [metered.powerW ?? 0, Math.min(lift.powerW, ratedPowerW)];
  if (liftedW <= presentW) return Infinity;

  const lastReadAtMs = Math.max(lift.fromMs, metered.lastReadAtMs);
  const lastEvidenceAtMs = Math.max(lastReadAtMs, metered.lastEvidenceAtMs);
  const usage = project(metered, tariff, presentW, Math.ceil((lastEvidenceAtMs - metered.lastEvidenceAtMs) / 1000));
  const lifted = { ...metered, usage, lastReadAtMs, lastEvidenceAtMs, activity: "charging" } as const;
  const atMs = (exhaustionMs({ ...input, metered: lifted }, liftedW) ?? Infinity) - REACTION_MS;

  const { least, most } = SAMPLE_GAP_SECONDS;
  const gapMs = Math.min(Math.max(metered.sampleIntervalSeconds ?? 0, least), most) * 1000;
  return atMs <= lift.fromMs + RAMP_MS + gapMs ? Math.max(nowMs, atMs) : Infinity;
}
