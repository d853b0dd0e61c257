import type { Period } from "../../domain/power/schedule.ts";
import { HOUR_MS, MINUTE_MS } from "../../domain/time/units.ts";
import { limitAt, type Room } from "./allocate.ts";
import { freeAtSiteW, freeAtStationW, freeW, totalW } from "./free-power.ts";
import type { Demand, Slot, Step } from "./types.ts";

/* Sessions with no target, which take all the power that they are given. */

/** Turns change on the quarter hour, so that planning again does not begin a new one. */
const TURN_MS = 15 * MINUTE_MS;
/** Chargers store few periods. If no new plan has come after this long, whoever has the turn keeps it. */
const TURNS_AHEAD_MS = 6 * HOUR_MS;

interface Rivals {
  planned: Demand[];
  unlimited: Demand[];
  /** What each of the unlimited ones should get. */
  immediateW: number;
}

/** What a slot has left for the sessions with a target. If only one vehicle can charge at a time, it is divided by time. */
export function leaveRoom(slot: Slot, limitW: number, { planned, unlimited, immediateW }: Rivals): Room[] {
  const able = (demands: Demand[]): Demand[] => demands.filter((one) => limitAt(one, slot.fromMs, limitW) > 0);
  const leastW = (demands: Demand[]): number => Math.max(0, ...able(demands).map((one) => one.leastW));
  const wantedW = able(unlimited).reduce((sumW, one) => sumW + Math.min(immediateW, limitAt(one, slot.fromMs)), 0);
  if (wantedW === 0 || able(planned).length === 0) return [{ ...slot, limitW, averageW: limitW }];

  if (limitW >= leastW(planned) + leastW(unlimited)) {
    const restW = Math.max(leastW(planned), limitW - Math.max(wantedW, leastW(unlimited)));
    return [{ ...slot, limitW: restW, averageW: restW }];
  }
  const averageW = Math.max(0, limitW - wantedW);
  const toMs = slot.fromMs + slot.seconds * 1000;
  const startsMs = [slot.fromMs, ...multiplesBetween(2 * TURN_MS, slot.fromMs, toMs)];
  return startsMs.map((fromMs, index) => {
    return { ...slot, fromMs, seconds: ((startsMs[index + 1] ?? toMs) - fromMs) / 1000, limitW, averageW };
  });
}

/**
 * Adds the sessions with no target to the steps. They share what the others leave equally, up to their own limits.
 * If that is too little for all of them to charge, those who have waited longest get the next turn.
 */
export function shareTheRest(
  planned: Step[],
  unlimited: Demand[],
  limitWAt: (atMs: number) => number,
): { steps: Step[]; replanAtMs?: number } {
  const nowMs = planned[0]?.fromMs ?? 0;
  const turnsMs = multiplesBetween(TURN_MS, nowMs, nowMs + TURNS_AHEAD_MS);
  const changesMs = [...new Set([...planned.map(({ fromMs }) => fromMs), ...turnsMs])].sort((a, b) => a - b);
  const histories = new Map(unlimited.map((demand) => [demand, [...demand.past]]));
  let queue = longestWaitingFirst(histories, nowMs - (nowMs % TURN_MS));
  let mustWait = false;

  const steps = changesMs.map((fromMs) => {
    if (turnsMs.includes(fromMs)) queue = longestWaitingFirst(histories, fromMs);
    const step = { fromMs, powersW: new Map(planned.findLast((one) => one.fromMs <= fromMs)?.powersW) };
    const limitW = limitWAt(fromMs);
    const able = queue.filter((demand) => limitAt(demand, fromMs, limitW) > 0);
    const admitted = admit(step, able, limitW);
    raiseEqually(step, admitted, limitW);
    mustWait ||= admitted.length < able.length;
    for (const [demand, history] of histories) history.push({ fromMs, powerW: step.powersW.get(demand) ?? 0 });
    return step;
  });
  return { steps, replanAtMs: mustWait ? nowMs + TURNS_AHEAD_MS / 2 : undefined };
}

/** Of those that charged until the same moment, the one that has charged longest without a break goes last. */
function longestWaitingFirst(histories: Map<Demand, Period[]>, atMs: number): Demand[] {
  const places = [...histories].map(([demand, history]) => {
    const before = history.filter(({ fromMs }) => fromMs < atMs);
    const last = before.findLastIndex(({ powerW }) => powerW > 0);
    const first = before.findLastIndex(({ powerW }, index) => index < last && powerW === 0) + 1;
    const waitsSinceMs = (last < 0 ? history[0] : before[last + 1])?.fromMs ?? atMs;
    return { demand, waitsSinceMs, chargedForMs: last < 0 ? 0 : waitsSinceMs - (before[first]?.fromMs ?? 0) };
  });
  places.sort((a, b) => a.waitsSinceMs - b.waitsSinceMs || a.chargedForMs - b.chargedForMs);
  return places.map(({ demand }) => demand);
}

/** Gives each in the queue the least that it can charge at, while that fits. */
function admit(step: Step, queue: Demand[], limitW: number): Demand[] {
  const admitted: Demand[] = [];
  for (const demand of queue) {
    if (freeW(step, demand, limitW) < demand.leastW) continue;
    step.powersW.set(demand, demand.leastW);
    admitted.push(demand);
  }
  return admitted;
}

/** Raises the lowest powers first, so that all end as equal as their own limits allow. */
function raiseEqually(step: Step, admitted: Demand[], limitW: number): void {
  const { fromMs, powersW } = step;
  const ranges = admitted.map((demand) => {
    // A station's spare power is split evenly among its own sessions.
    const neighbours = admitted.filter(({ station }) => station?.id === demand.station?.id).length;
    const stationW = demand.leastW + Math.floor(freeAtStationW(step, demand) / neighbours);
    return { demand, mostW: Math.min(limitAt(demand, fromMs), stationW) };
  });
  const availableW = admitted.reduce((sumW, { leastW }) => sumW + leastW, freeAtSiteW(step, limitW));
  const powersAt = (levelW: number): [Demand, number][] =>
    ranges.map(({ demand, mostW }) => [demand, Math.min(mostW, Math.max(demand.leastW, levelW))]);

  let [fitsW, tooHighW] = [0, availableW + 1];
  while (tooHighW - fitsW > 1) {
    const levelW = Math.floor((fitsW + tooHighW) / 2);
    if (totalW(powersAt(levelW)) <= availableW) fitsW = levelW;
    else tooHighW = levelW;
  }
  for (const [demand, powerW] of powersAt(fitsW)) powersW.set(demand, powerW);
}

function multiplesBetween(stepMs: number, fromMs: number, toMs: number): number[] {
  const timesMs: number[] = [];
  for (let atMs = fromMs - (fromMs % stepMs) + stepMs; atMs < toMs; atMs += stepMs) timesMs.push(atMs);
  return timesMs;
}
