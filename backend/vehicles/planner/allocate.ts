import { powerAt } from "../../domain/power/schedule.ts";
import { HOUR_MS } from "../../domain/time/units.ts";
import { connect, sendCheapestFlow, type Vertex } from "./min-cost-flow.ts";
import { perKwhAt } from "./prices.ts";
import type { Demand, Slot } from "./types.ts";

/** What one demand gets in one slot. Energy is in joules, so that watts and seconds multiply exactly. */
export interface Share {
  demand: Demand;
  maxPowerW: number;
  joules: number;
  /** Some of it is for the minimum charge. */
  isImmediate: boolean;
}

/** A slot, with the part of the site that is left for the demands that have a target. */
export interface Room extends Slot {
  /** What they may draw together at any moment. */
  limitW: number;
  /** What they may draw together on average. */
  averageW: number;
}

export interface Allocation extends Room {
  shares: Share[];
}

/* One cost ranks four aims: be on time, cost the driver little, cost the site little, finish early. */
const LATE = 1e12;
const PRICE_STEPS = 1e6;
const PER_PRICE_STEP = 1e4;

/** The most that it can draw, when `availableW` is left for it. Zero if that is less than it can charge at. */
export function limitAt({ limits, leastW }: Demand, atMs: number, availableW = Infinity): number {
  const { powerW } = limits.findLast(({ fromMs }) => fromMs <= atMs) ?? limits[0];
  const limitW = Math.floor(Math.min(powerW, availableW));
  return limitW < leastW ? 0 : limitW;
}

export function isInTime({ deadlineMs }: Demand, { fromMs, seconds }: Omit<Slot, "sitePrice">): boolean {
  return fromMs + seconds * 1000 <= deadlineMs;
}

/** The site's prices may delay a charge only so far that a vehicle at half the expected power would still be in time. */
export function latestForSiteMs({ needWh, deadlineMs, limits }: Demand): number {
  return deadlineMs - (needWh * HOUR_MS) / Math.max(1, ...limits.map(({ powerW }) => powerW));
}

/** The price of a joule drawn at full power, in base units. */
export function unitCost(demand: Demand, atMs: number): number {
  const { tariff } = demand;
  return Number(perKwhAt(tariff, atMs)) / 3_600_000 + Number(tariff.perMinute) / 60 / (limitAt(demand, atMs) || 1);
}

/**
 * Divides the slots among the demands, as a flow from each demand through its station and the slots to the site. So the deadlines are
 * all met whenever that is possible. A minimum charge first gets up to `immediateW`, from the first slot on.
 */
export function allocate(demands: Demand[], slots: Room[], immediateW: number): Allocation[] {
  const [source, sink]: [Vertex, Vertex] = [{ edges: [] }, { edges: [] }];
  const columns = slots.map((slot) => {
    const vertex: Vertex = { edges: [] };
    const toSink = connect(vertex, sink, slot.averageW * slot.seconds);
    return { ...slot, vertex, toSink, stations: connectStations(demands, slot, vertex), shares: [] as Share[] };
  });
  const maxUnitCost = Math.max(
    1,
    ...demands.map((demand) => Math.max(...slots.map(({ fromMs }) => unitCost(demand, fromMs)))),
  );

  // The site's price is the same for every demand, so only the order of the slots matters.
  const cheapestFirst = new Map(
    columns.toSorted((a, b) => a.sitePrice - b.sitePrice).map((column, rank) => [column, rank]),
  );
  const hasSitePrices = slots.some(({ sitePrice }) => sitePrice !== slots[0]?.sitePrice);
  const cells = demands.flatMap((demand) => {
    const latestMs = hasSitePrices ? latestForSiteMs(demand) : Infinity;
    const vertex: Vertex = { edges: [] };
    const supply = connect(source, vertex, Math.round(demand.needWh * 3600));
    let immediate = Math.min(supply.residual, Math.round(demand.minimumWh * 3600));
    return columns.map((column, index) => {
      const { fromMs, seconds, toSink } = column;
      const maxPowerW = limitAt(demand, fromMs, column.limitW);
      const station = column.stations.get(demand.station?.id ?? "");
      const path = station ? [station.toSlot, toSink] : [toSink];
      const wanted = Math.min(immediate, Math.min(maxPowerW, immediateW) * seconds);
      const joules = Math.min(wanted, ...path.map(({ residual }) => residual));
      immediate -= joules;
      supply.residual -= joules;
      for (const edge of path) edge.residual -= joules;
      const share = { demand, maxPowerW, joules, isImmediate: joules > 0 };
      column.shares.push(share);

      const priceCost = Math.round((unitCost(demand, fromMs) / maxUnitCost) * PRICE_STEPS) * PER_PRICE_STEP;
      const rank = fromMs + seconds * 1000 <= latestMs ? (cheapestFirst.get(column) ?? 0) : columns.length + index;
      const cost = isInTime(demand, column) ? priceCost + rank : LATE + index;
      return { share, edge: connect(vertex, (station ?? column).vertex, maxPowerW * seconds - joules, cost) };
    });
  });

  sendCheapestFlow(source, sink);
  for (const { share, edge } of cells) share.joules += edge.back.residual;
  return columns.map(({ fromMs, seconds, sitePrice, limitW, averageW, shares }) => ({
    fromMs,
    seconds,
    sitePrice,
    limitW,
    averageW,
    shares,
  }));
}

/** By id, the stations that have a maximum in this slot. */
function connectStations(demands: Demand[], { fromMs, seconds }: Slot, slot: Vertex) {
  const limitsW = new Map(
    demands.flatMap(({ station }) => (station ? [[station.id, powerAt(station.limits, fromMs)]] : [])),
  );
  return new Map(
    [...limitsW].flatMap(([id, limitW]) => {
      const vertex: Vertex = { edges: [] };
      return limitW < Infinity ? [[id, { vertex, toSlot: connect(vertex, slot, limitW * seconds) }]] : [];
    }),
  );
}
