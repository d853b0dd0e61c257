import { sitePriceAt } from "../../domain/power/energy-prices.ts";
import { merged, type Period, total } from "../../domain/power/schedule.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { type Allocation, allocate, isInTime, latestForSiteMs, limitAt, unitCost } from "./allocate.ts";
import { costOf, pricePeriods, usageOf } from "./prices.ts";
import { leaveRoom, shareTheRest } from "./share-the-rest.ts";
import { planTurns, type Turns } from "./take-turns.ts";
import type { Demand, Plan, SitePower, Slot, Step } from "./types.ts";
import { planUnbroken } from "./unbroken.ts";

/** Sessions that want energy at once get these fractions of an equal share, tried in order until all deadlines hold. */
const IMMEDIATE_FRACTIONS = [1, 0.5, 0.25, 0];

/**
 * The cheapest plans that meet the deadlines within every limit, one for each demand. A site may have just one.
 * Deadlines come first, then minimum charges and sessions with no plan, then the driver's price, then the
 * site's, then finishing early. Vehicles that cannot resume get what they need before all that.
 */
export function planSite(site: SitePower, demands: Demand[]): Plan[] {
  if (!demands.some(({ cannotResume }) => cannotResume)) return planWithPauses(site, demands);
  const lateWh = (plans: Plan[]): number => sum(plans.map(({ shortfall }) => shortfall?.missingWh ?? 0));
  const shared = planAround(planUnbroken(site, demands, "share"), site, demands);
  if (lateWh(shared) === 0) return shared;
  const sparing = planAround(planUnbroken(site, demands, "need"), site, demands);
  return lateWh(sparing) < lateWh(shared) ? sparing : shared;
}

/** Plans the other demands in the power that these leave. */
function planAround(unbroken: Map<Demand, Plan>, site: SitePower, demands: Demand[]): Plan[] {
  const takenBy = (isCounted: (demand: Demand) => boolean): Period[][] =>
    [...unbroken].flatMap(([demand, { periods }]) => (isCounted(demand) ? [periods] : []));
  const rest = demands.filter((demand) => !unbroken.has(demand));
  const within = rest.map(({ station, ...demand }) => {
    if (!station) return demand;
    const schedules = [
      station.limits,
      total(
        takenBy((other) => other.station?.id === station.id),
        site.nowMs,
      ),
    ];
    const limits = merged(schedules, site.nowMs, ([limitW = 0, takenW = 0]) => Math.max(0, limitW - takenW));
    return { ...demand, station: { id: station.id, limits } };
  });
  const reserved = total(
    [site.reserved?.length ? site.reserved : [{ fromMs: site.nowMs, powerW: 0 }], ...takenBy(() => true)],
    site.nowMs,
  );
  const plans = rest.length > 0 ? planWithPauses({ ...site, reserved }, within) : [];
  return demands.map((demand) => unbroken.get(demand) ?? (plans[rest.indexOf(demand)] as Plan));
}

function planWithPauses(site: SitePower, demands: Demand[]): Plan[] {
  const slots = cutSlots(site, demands);
  const unlimited = demands.filter(({ needWh }) => needWh === Infinity);
  const affordable = new Map(
    demands.filter((demand) => !unlimited.includes(demand)).map((demand) => [demand, withinBudget(demand, slots)]),
  );
  const planned = [...affordable.values()];
  // With no limit, a number that all of them together cannot reach.
  const maxW = demands.length * Math.max(0, ...demands.flatMap(({ limits }) => limits.map(({ powerW }) => powerW)));
  const limitWAt = (atMs: number): number => {
    const reservedW = site.reserved?.findLast(({ fromMs }) => fromMs <= atMs)?.powerW ?? 0;
    return Math.floor(Math.max(0, Math.min(site.limitW - reservedW, maxW)));
  };
  const limitW = Math.floor(Math.min(site.limitW, maxW));

  function attempt(fraction: number): Turns & { lateWh: number } {
    const immediateW = Math.floor((fraction * limitW) / demands.length);
    const rooms = slots.flatMap((slot) => leaveRoom(slot, limitWAt(slot.fromMs), { planned, unlimited, immediateW }));
    const turns = planTurns(planned, rooms, immediateW);
    return { ...turns, lateWh: sum(planned.map((demand) => missingWh(demand, turns.allocations))) };
  }
  const isAnyImmediate = unlimited.length > 0 || planned.some(({ minimumWh }) => minimumWh > 0);
  let best = attempt(1);
  for (const fraction of isAnyImmediate ? IMMEDIATE_FRACTIONS.slice(1) : []) {
    const next = best.lateWh > 0 ? attempt(fraction) : best;
    if (next.lateWh < best.lateWh) best = next;
  }

  const { steps, replanAtMs } = shareTheRest(best.steps, unlimited, limitWAt);
  const endMs = Math.max(site.nowMs, ...slots.map(({ fromMs, seconds }) => fromMs + seconds * 1000));
  return demands.map((requested) => {
    const demand = affordable.get(requested);
    if (!demand) return { periods: periodsOf(requested, steps), energyWh: 0, cost: 0n, replanAtMs };
    const periods = periodsOf(demand, [...steps, { fromMs: endMs, powersW: new Map() }]);
    const [{ energyWh }, cost] = [usageOf(periods, requested.tariff), costOf(periods, requested.tariff)];
    return { periods, energyWh, cost, ...shortfallOf(requested, demand, best.allocations, cost) };
  });
}

/** Up to a day past the last deadline, for sessions that miss theirs. */
function cutSlots({ nowMs, reserved = [], prices = [] }: SitePower, demands: Demand[]): Slot[] {
  const planned = demands.filter(({ needWh }) => needWh < Infinity);
  const deadlines = planned.map(({ deadlineMs }) => deadlineMs);
  const marginsMs = prices.length > 0 ? planned.map(latestForSiteMs) : [];
  const endMs = Math.max(nowMs, ...deadlines, ...reserved.map(({ fromMs }) => fromMs)) + DAY_MS;
  const changes = demands.flatMap(({ tariff, limits, station }) => [
    ...pricePeriods(tariff, nowMs, endMs),
    ...limits,
    ...(station?.limits ?? []),
  ]);
  // A change takes effect at the next whole second, and a deadline at the one before.
  const cuts = new Set([
    0,
    ...[...changes, ...reserved, ...prices.filter(({ fromMs }) => fromMs < Math.max(...deadlines))].map(({ fromMs }) =>
      Math.ceil((fromMs - nowMs) / 1000),
    ),
    ...[...deadlines, ...marginsMs, endMs].map((atMs) => Math.floor((atMs - nowMs) / 1000)),
  ]);
  const seconds = [...cuts].filter((second) => second >= 0 && nowMs + second * 1000 <= endMs).sort((a, b) => a - b);
  return seconds.slice(1).map((to, index) => {
    const from = seconds[index] ?? 0;
    const fromMs = nowMs + from * 1000;
    return { fromMs, seconds: to - from, sitePrice: sitePriceAt(prices, fromMs) };
  });
}

/** Reduces the demand to the most that its budget buys, so that expensive hours cannot use up the money for cheap ones. */
function withinBudget(demand: Demand, slots: Slot[]): Demand {
  const alone = allocate(
    [demand],
    slots.map((slot) => ({ ...slot, limitW: Infinity, averageW: limitAt(demand, slot.fromMs) })),
    Infinity,
  );
  const minimum = Math.min(demand.needWh, demand.minimumWh) * 3600;
  let taken = 0;
  const purchases = alone.flatMap(({ fromMs, seconds, shares }) =>
    shares.flatMap(({ joules }) => {
      const immediate = Math.min(joules, minimum - taken);
      taken += immediate;
      const cost = unitCost(demand, fromMs);
      return [
        { joules: immediate, cost, rank: -1 },
        { joules: joules - immediate, cost, rank: isInTime(demand, { fromMs, seconds }) ? cost : Number.MAX_VALUE },
      ];
    }),
  );

  let [money, bought] = [Number(demand.budget), 0];
  for (const { joules, cost } of purchases.sort((a, b) => a.rank - b.rank)) {
    if (joules * cost > money * (1 + 1e-12)) return { ...demand, needWh: Math.floor((bought + money / cost) / 3600) };
    money = Math.max(0, money - joules * cost);
    bought += joules;
  }
  return { ...demand };
}

function periodsOf(demand: Demand, steps: Step[]): Period[] {
  const periods = steps.map(({ fromMs, powersW }) => ({ fromMs, powerW: powersW.get(demand) ?? 0 }));
  return periods.filter(({ powerW }, index) => powerW !== periods[index - 1]?.powerW);
}

function shortfallOf(
  requested: Demand,
  demand: Demand,
  allocations: Allocation[],
  cost: bigint,
): Pick<Plan, "shortfall"> {
  const lateWh = missingWh(demand, allocations);
  const unaffordableWh = Math.ceil(requested.needWh - demand.needWh);
  // Sharing a site can push a session into hours that its budget did not allow for.
  const overdrawnWh =
    cost > requested.budget ? Math.floor(demand.needWh * (1 - Number(requested.budget) / Number(cost))) : 0;
  const missing = lateWh + unaffordableWh;
  if (unaffordableWh > 0 || overdrawnWh > demand.needWh / 100)
    return { shortfall: { cause: "budget", missingWh: missing + overdrawnWh } };
  if (missing === 0) return {};
  const aloneWh = sum(
    allocations.map(({ fromMs, seconds }) =>
      isInTime(demand, { fromMs, seconds }) ? (limitAt(demand, fromMs) * seconds) / 3600 : 0,
    ),
  );
  return { shortfall: { cause: aloneWh < demand.needWh ? "deadline" : "siteLimit", missingWh: missing } };
}

function missingWh(demand: Demand, allocations: Allocation[]): number {
  const inTime = allocations.filter(({ fromMs, seconds }) => isInTime(demand, { fromMs, seconds }));
  const joules = sum(inTime.map(({ shares }) => shares.find((share) => share.demand === demand)?.joules ?? 0));
  return Math.ceil((Math.round(demand.needWh * 3600) - joules) / 3600);
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
