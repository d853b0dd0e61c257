/** A power that holds until the next period begins. Infinity is no limit. */
export interface Period {
  fromMs: number;
  powerW: number;
}

/** Nothing is limited before a schedule begins. */
export function powerAt(schedule: readonly Period[], atMs: number): number {
  return schedule.findLast(({ fromMs }) => fromMs <= atMs)?.powerW ?? Infinity;
}

/** Builds a schedule from the moments at which the power may change. Neighbours with equal power are joined. */
export function scheduleOf(changesMs: number[], powerFrom: (atMs: number) => number): Period[] {
  const all = [...new Set(changesMs)].sort((a, b) => a - b).map((fromMs) => ({ fromMs, powerW: powerFrom(fromMs) }));
  return all.filter(({ powerW }, index) => powerW !== all[index - 1]?.powerW);
}

/** The lowest power of the schedules at each moment of a span. */
export function lowest(schedules: (readonly Period[])[], fromMs: number, toMs: number): Period[] {
  const changesMs = schedules.flat().map((period) => period.fromMs);
  const within = changesMs.filter((atMs) => atMs > fromMs && atMs < toMs);
  return scheduleOf([fromMs, ...within], (atMs) => Math.min(...schedules.map((each) => powerAt(each, atMs))));
}

/** OCPP counts in seconds. A second in which the power changes gets the lower one. */
export function inWholeSeconds(schedule: readonly Period[]): Period[] {
  const changesMs = schedule.flatMap(({ fromMs }) => [
    Math.floor(fromMs / 1000) * 1000,
    Math.ceil(fromMs / 1000) * 1000,
  ]);
  return scheduleOf(changesMs, (atMs) => {
    const within = schedule.filter(({ fromMs }) => fromMs > atMs && fromMs < atMs + 1000);
    return Math.min(powerAt(schedule, atMs), ...within.map(({ powerW }) => powerW));
  });
}

/** The max-min fair limit: the highest common limit that keeps the sum of the demands within `totalW`. */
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
  const changesMs = [station, ...connectors].flat().map(({ fromMs }) => fromMs);
  return scheduleOf(changesMs, (atMs) => {
    const sumW = connectors.reduce((sum, connector) => sum + Math.min(powerAt(connector, atMs), ratedPowerW), 0);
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
  const changesMs = schedules.flat().map((period) => Math.max(fromMs, period.fromMs));
  return scheduleOf([fromMs, ...changesMs], (atMs) => join(schedules.map((each) => powerAt(each, atMs))));
}

export function total(schedules: (readonly Period[])[], fromMs: number): Period[] {
  return merged(schedules, fromMs, (powersW) => powersW.reduce((sum, powerW) => sum + powerW, 0));
}

/** Whether `one` allows more power than `other` at any moment from `fromMs` on. */
export function exceeds(one: readonly Period[], other: readonly Period[], fromMs: number): boolean {
  const changesMs = [fromMs, ...[...one, ...other].map((period) => Math.max(fromMs, period.fromMs))];
  return changesMs.some((atMs) => powerAt(one, atMs) > powerAt(other, atMs));
}

/** The energy within a span, if all of the power is drawn. Nothing is drawn before the schedule begins. */
export function energyWithinWh(schedule: readonly Period[], fromMs: number, toMs: number): number {
  return schedule.reduce((sumWh, period, index) => {
    const lengthMs = Math.min(toMs, schedule[index + 1]?.fromMs ?? Infinity) - Math.max(fromMs, period.fromMs);
    return period.powerW > 0 && lengthMs > 0 ? sumWh + (period.powerW * lengthMs) / 3_600_000 : sumWh;
  }, 0);
}

/** Cuts a schedule to `count` periods, never with more power: the last gets the lowest power of those it replaces. */
export function shortened(schedule: readonly Period[], count: number): Period[] {
  const rest = schedule.slice(count - 1);
  if (!rest[0]) return [...schedule];
  const last = { fromMs: rest[0].fromMs, powerW: Math.min(...rest.map(({ powerW }) => powerW)) };
  return [...schedule.slice(0, count - 1), last];
}

/** The schedule, with no power from a moment on. */
export function until(schedule: readonly Period[], toMs: number): Period[] {
  return toMs < Infinity
    ? [...schedule.filter(({ fromMs }) => fromMs < toMs), { fromMs: toMs, powerW: 0 }]
    : [...schedule];
}
