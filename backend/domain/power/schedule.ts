/** A power that holds until the next period begins. Infinity is no limit. */
export interface Period {
  fromMs: number;
  powerW: number;
}

/** Nothing is limited before a schedule begins. */
export function powerAt(schedule: readonly Period[], atMs: number): number {
  return schedule.findLast(({ fromMs }) => fromMs <= atMs)?.powerW ?? Infinity;
}

/** The schedule of a power that changes at these moments alone, with equal neighbours joined. */
export function scheduleOf(edgesMs: number[], powerFrom: (atMs: number) => number): Period[] {
  const all = [...new Set(edgesMs)].sort((a, b) => a - b).map((fromMs) => ({ fromMs, powerW: powerFrom(fromMs) }));
  return all.filter(({ powerW }, index) => powerW !== all[index - 1]?.powerW);
}

/** The lowest of them at each moment of a span. */
export function lowest(schedules: (readonly Period[])[], fromMs: number, toMs: number): Period[] {
  const edgesMs = schedules.flat().map((period) => period.fromMs);
  const within = edgesMs.filter((atMs) => atMs > fromMs && atMs < toMs);
  return scheduleOf([fromMs, ...within], (atMs) => Math.min(...schedules.map((each) => powerAt(each, atMs))));
}

/** OCPP counts in seconds. A second in which the power changes gets the lower one. */
export function inWholeSeconds(schedule: readonly Period[]): Period[] {
  const edgesMs = schedule.flatMap(({ fromMs }) => [Math.floor(fromMs / 1000) * 1000, Math.ceil(fromMs / 1000) * 1000]);
  return scheduleOf(edgesMs, (atMs) => {
    const within = schedule.filter(({ fromMs }) => fromMs > atMs && fromMs < atMs + 1000);
    return Math.min(powerAt(schedule, atMs), ...within.map(({ powerW }) => powerW));
  });
}

/** The most that each may draw, so that all together stay within the total and none is left short while another has more. */
export function fairShareW(demandsW: readonly number[], totalW: number): number {
  let leftW = totalW;
  if (leftW === Infinity) return leftW;
  for (const [index, demandW] of demandsW.toSorted((a, b) => a - b).entries()) {
    const shareW = Math.floor(leftW / (demandsW.length - index));
    if (demandW > shareW) return shareW;
    leftW -= demandW;
  }
  return Infinity;
}

/** What several connectors can draw together, each up to its rating and all within the station's maximum. */
export function combined(station: readonly Period[], connectors: readonly Period[][], ratedPowerW: number): Period[] {
  const edgesMs = [station, ...connectors].flat().map(({ fromMs }) => fromMs);
  return scheduleOf(edgesMs, (atMs) => {
    const sumW = connectors.reduce((sum, own) => sum + Math.min(powerAt(own, atMs), ratedPowerW), 0);
    return Math.min(powerAt(station, atMs), sumW);
  });
}

/** The schedule from a moment on. */
export function since(schedule: readonly Period[], fromMs: number): Period[] {
  return lowest([schedule], fromMs, Infinity);
}

/** Joins schedules that have all begun, moment by moment. */
export function merged(
  schedules: (readonly Period[])[],
  fromMs: number,
  join: (powersW: number[]) => number,
): Period[] {
  const edgesMs = schedules.flat().map((period) => Math.max(fromMs, period.fromMs));
  return scheduleOf([fromMs, ...edgesMs], (atMs) => join(schedules.map((each) => powerAt(each, atMs))));
}

export function total(schedules: (readonly Period[])[], fromMs: number): Period[] {
  return merged(schedules, fromMs, (powersW) => powersW.reduce((sum, powerW) => sum + powerW, 0));
}

/** Whether the one allows more than the other at any moment from then on. */
export function exceeds(one: readonly Period[], other: readonly Period[], fromMs: number): boolean {
  const edgesMs = [fromMs, ...[...one, ...other].map((period) => Math.max(fromMs, period.fromMs))];
  return edgesMs.some((atMs) => powerAt(one, atMs) > powerAt(other, atMs));
}

/** What drawing all of it comes to within a span. Nothing is drawn before it begins. */
export function energyWithinWh(schedule: readonly Period[], fromMs: number, toMs: number): number {
  return schedule.reduce((sumWh, period, index) => {
    const lengthMs = Math.min(toMs, schedule[index + 1]?.fromMs ?? Infinity) - Math.max(fromMs, period.fromMs);
    return period.powerW > 0 && lengthMs > 0 ? sumWh + (period.powerW * lengthMs) / 3_600_000 : sumWh;
  }, 0);
}

/** No more than this many periods, and never more power: the last is the lowest of all that it stands for. */
export function shortened(schedule: readonly Period[], count: number): Period[] {
  const rest = schedule.slice(count - 1);
  if (!rest[0]) return [...schedule];
  const last = { fromMs: rest[0].fromMs, powerW: Math.min(...rest.map(({ powerW }) => powerW)) };
  return [...schedule.slice(0, count - 1), last];
}
