import { zoneOffset } from "../../backend/domain/time/time-zone.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../backend/domain/time/units.ts";

const STEPS_MS = [
  ...[1, 2, 5, 15, 30].map((seconds) => seconds * 1000),
  ...[1, 2, 5, 10, 15, 30].map((minutes) => minutes * MINUTE_MS),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR_MS),
];
/** As many as fit on a phone. */
const MAX_STEPS = 5;

/** Round times for an axis, each with a label that is as fine as the step between them. */
export function timeTicks(fromMs: number, toMs: number, timeZone: string): Map<number, string> {
  const leastMs = (toMs - fromMs) / MAX_STEPS;
  const stepMs = STEPS_MS.find((step) => step >= leastMs) ?? Math.ceil(leastMs / DAY_MS) * DAY_MS;
  const { offsetMs } = zoneOffset(timeZone, fromMs);
  const time = new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: stepMs < MINUTE_MS ? "medium" : "short" });
  const day = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", day: "numeric", month: "short" });

  const ticks = new Map<number, string>();
  for (let wallMs = Math.ceil((fromMs + offsetMs) / stepMs) * stepMs; wallMs <= toMs + offsetMs; wallMs += stepMs) {
    const isDated = stepMs >= HOUR_MS && wallMs % DAY_MS === 0;
    ticks.set(wallMs - offsetMs, isDated ? day.format(wallMs) : time.format(wallMs - offsetMs));
  }
  return ticks;
}
