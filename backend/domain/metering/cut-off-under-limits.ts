import { type Period, powerAt } from "../power/schedule.ts";
import { budgetRunsOutAtMs, type CutOffInput, project, REACTION_MS } from "./cut-off.ts";

/** A vehicle takes this long to reach its new power, so an earlier reading does not show it. */
const RAMP_MS = 30_000;
/** The gap before a lift may be a whole pause, and says little of when the next sample comes. */
const SAMPLE_GAP_SECONDS = { least: 60, most: 900 };

/**
 * When to stop a charge whose power limit rises (a lift). Until a reading shows the new power, the charge is counted at all that the
 * new limit allows. A time after `nowMs` may only be the time to plan again.
 * @param shared The limit, if connectors share it: a share grows unannounced when another vehicle is done.
 */
export function planCutOffUnderLimits(
  input: CutOffInput,
  lifts: readonly Period[],
  shared?: readonly Period[],
): number {
  const { lastReadAtMs, activity } = input.metered;
  const unread = lifts.filter(({ fromMs }) => fromMs + RAMP_MS > lastReadAtMs);
  if (shared && activity === "charging") unread.push({ fromMs: lastReadAtMs, powerW: powerAt(shared, input.nowMs) });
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
  const atMs = (budgetRunsOutAtMs({ ...input, metered: lifted }, liftedW) ?? Infinity) - REACTION_MS;
  if (atMs > nowMs) return atMs;

  // Once a sample is overdue, the charger is treated as any other that has fallen silent.
  const { least, most } = SAMPLE_GAP_SECONDS;
  const gapMs = Math.min(Math.max(metered.sampleIntervalSeconds ?? 0, least), most) * 1000;
  return atMs <= lift.fromMs + RAMP_MS + gapMs ? nowMs : Infinity;
}
