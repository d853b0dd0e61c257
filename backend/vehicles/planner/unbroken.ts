import { energyWithinWh, fairShareW, type Period, powerAt, until } from "../../domain/power/schedule.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import { limitAt } from "./allocate.ts";
import { freeAtSiteW, freeW } from "./free-power.ts";
import { costOf } from "./prices.ts";
import type { Demand, Plan, SitePower, Step } from "./types.ts";

/* Vehicles that cannot resume. Each charges at once, and keeps at least its least power until its session is stopped. */

/** A plan's zero would be a pause if the vehicle turned out to be slower. It is planned again long before this has passed. */
const SPARE_MS = 30 * MINUTE_MS;
const MIN_REPLAN_MS = 5 * MINUTE_MS;

/** What each gets while others want power too: a fair share, or only what its own deadline needs. */
type Portion = "share" | "need";

interface Progress {
  demand: Demand;
  periods: Period[];
  leftJoules: number;
  doneAtMs: number;
}

/** Plans those of the demands that cannot resume. The others count only for what a fair share is. */
export function planUnbroken(site: SitePower, demands: Demand[], portion: Portion): Map<Demand, Plan> {
  const all = demands
    .filter(({ cannotResume }) => cannotResume)
    .map((demand): Progress => {
      const leftJoules = demand.needWh * 3600;
      return { demand, periods: [], leftJoules, doneAtMs: leftJoules > 0 ? Infinity : site.nowMs };
    });
  const schedules = [
    site.reserved ?? [],
    ...all.flatMap(({ demand }) => [demand.limits, demand.station?.limits ?? []]),
  ];
  const changesMs = schedules.flat().map(({ fromMs }) => site.nowMs + Math.ceil((fromMs - site.nowMs) / 1000) * 1000);
  for (let atMs = site.nowMs; all.length > 0 && atMs < Infinity; ) {
    const { powersW } = divide(site, demands, all, atMs, portion);
    const endsMs = all.map(({ demand, leftJoules, doneAtMs }) =>
      doneAtMs < Infinity ? doneAtMs + SPARE_MS : atMs + Math.ceil(leftJoules / (powersW.get(demand) ?? 0)) * 1000,
    );
    const nextMs = Math.min(...[...changesMs, ...endsMs].filter((changeMs) => changeMs > atMs));
    for (const progress of all) {
      const powerW = powersW.get(progress.demand) ?? 0;
      if (powerW !== progress.periods.at(-1)?.powerW) progress.periods.push({ fromMs: atMs, powerW });
      if (powerW === 0 || nextMs === Infinity || progress.doneAtMs < Infinity) continue;
      progress.leftJoules -= (powerW * (nextMs - atMs)) / 1000;
      if (progress.leftJoules <= 0) progress.doneAtMs = nextMs;
    }
    atMs = nextMs;
  }
  return new Map(all.map((progress) => [progress.demand, planOf(progress, site.nowMs)]));
}

/** Those that are charging come first. One for which not even its least is left has to wait, as no limit may be broken. */
function divide(site: SitePower, demands: Demand[], all: Progress[], atMs: number, portion: Portion): Step {
  const step: Step = { fromMs: atMs, powersW: new Map() };
  const limitW = Math.max(0, site.limitW - (site.reserved?.findLast(({ fromMs }) => fromMs <= atMs)?.powerW ?? 0));
  const isCharging = ({ demand, periods }: Progress): number =>
    Number(((periods.at(-1) ?? demand.past.at(-1))?.powerW ?? 0) > 0);
  const queue = all.filter(({ doneAtMs }) => atMs < doneAtMs + SPARE_MS).sort((a, b) => isCharging(b) - isCharging(a));
  for (const { demand } of queue) {
    if (limitAt(demand, atMs, freeW(step, demand, limitW)) > 0) step.powersW.set(demand, demand.leastW);
  }
  const pausable = demands.filter(({ cannotResume }) => !cannotResume);
  const rivals = [...pausable, ...step.powersW.keys()];
  const shareW = (among: Demand[], totalW: number): number =>
    fairShareW(
      among.map((one) => limitAt(one, atMs)),
      totalW,
    );
  const hungry = queue.filter(({ demand, doneAtMs }) => step.powersW.has(demand) && doneAtMs === Infinity);
  function raise(demand: Demand, wantedW: number): void {
    const presentW = step.powersW.get(demand) ?? 0;
    const mostW = limitAt(demand, atMs, presentW + freeW(step, demand, limitW));
    step.powersW.set(demand, Math.max(presentW, Math.min(mostW, Math.ceil(wantedW))));
  }
  // First what each needs for its deadline, then its fair share, then what no other vehicle could use.
  for (const { demand, leftJoules } of hungry) {
    if (leftJoules < Infinity) raise(demand, leftJoules / Math.max(1, Math.floor((demand.deadlineMs - atMs) / 1000)));
  }
  for (const { demand } of portion === "share" ? hungry : []) {
    const neighbours = rivals.filter(({ station }) => station?.id === demand.station?.id);
    const fairW = Math.min(shareW(rivals, limitW), shareW(neighbours, powerAt(demand.station?.limits ?? [], atMs)));
    // The others take turns, so each must still fit by itself.
    const fitting = pausable.filter((other) => limitAt(other, atMs, freeW(step, other, limitW)) > 0);
    const spareW = Math.min(
      ...fitting.map(
        (other) => (neighbours.includes(other) ? freeW(step, other, limitW) : freeAtSiteW(step, limitW)) - other.leastW,
      ),
    );
    raise(demand, Math.min(fairW, (step.powersW.get(demand) ?? 0) + Math.floor(spareW)));
  }
  for (const { demand } of hungry) {
    if (pausable.every((other) => limitAt(other, atMs, freeW(step, other, limitW)) === 0)) raise(demand, Infinity);
  }
  return step;
}

function planOf({ demand, periods, doneAtMs }: Progress, nowMs: number): Plan {
  const { needWh, deadlineMs, tariff, budget } = demand;
  if (needWh === Infinity) return { periods, energyWh: 0, cost: 0n };
  const needed = until(periods, doneAtMs);
  const [energyWh, cost] = [Math.round(energyWithinWh(needed, nowMs, Infinity)), costOf(needed, tariff)];
  const lateWh = Math.ceil(needWh - energyWithinWh(needed, nowMs, deadlineMs) - 1e-6);
  const unaffordableWh = cost > budget ? Math.floor(energyWh * (1 - Number(budget) / Number(cost))) : 0;
  const aloneWh = energyWithinWh(demand.limits, nowMs, deadlineMs);
  const late = { cause: aloneWh < needWh ? "deadline" : "siteLimit", missingWh: lateWh } as const;
  const unaffordable = { cause: "budget", missingWh: Math.max(lateWh, unaffordableWh) } as const;
  const shortfall = strandedBy(needed, needWh) ?? (unaffordableWh > 0 ? unaffordable : lateWh > 0 ? late : undefined);
  const isDone = doneAtMs < Infinity;
  return {
    periods,
    energyWh,
    cost,
    shortfall,
    reachesGoalAtMs: isDone ? doneAtMs : undefined,
    replanAtMs: isDone ? Math.max(doneAtMs, nowMs + MIN_REPLAN_MS) : undefined,
  };
}

/** A limit that is not ours to lift can pause it all the same, and then it gets no more. */
function strandedBy(periods: Period[], needWh: number): Plan["shortfall"] {
  const pause = periods.find(({ powerW }, index) => powerW === 0 && index > 0);
  const missingWh = pause ? Math.ceil(needWh - energyWithinWh(periods, -Infinity, pause.fromMs) - 1e-6) : 0;
  return missingWh > 0 ? { cause: "pause", missingWh } : undefined;
}
