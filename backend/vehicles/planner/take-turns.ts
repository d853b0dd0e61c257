import { type Allocation, allocate, type Room, type Share } from "./allocate.ts";
import { freeW } from "./free-power.ts";
import type { Demand, Step } from "./types.ts";

export interface Turns {
  /** With the energy that the steps really deliver. */
  allocations: Allocation[];
  steps: Step[];
}

interface Played {
  steps: Step[];
  /** What is left of the shares that were not delivered in full. */
  missed: Share[];
}

/** How often energy that did not fit its slot is moved to others. */
const MAX_MOVES = 10;
/** Turns last whole seconds, so a share may miss this much of its time and still count as delivered. */
const ROUNDING_SECONDS = 1;

/**
 * Divides the rooms among the demands, and turns their shares into powers. Power that is too little for one more
 * vehicle stays unused, so a room may deliver less than was allocated. It then counts as that much smaller.
 */
export function planTurns(demands: Demand[], rooms: Room[], immediateW: number, movesLeft = MAX_MOVES): Turns {
  const slots = allocate(demands, rooms, immediateW).map((allocation) => {
    const { steps, missed } = takeTurns(allocation);
    const lost = missed.filter(({ joules, maxPowerW }) => joules > ROUNDING_SECONDS * maxPowerW);
    if (lost.length === 0) return { steps, allocation, isShort: false };
    const shares = allocation.shares.map((share) => ({
      ...share,
      joules: share.joules - (lost.find(({ demand }) => demand === share.demand)?.joules ?? 0),
    }));
    const averageW = Math.floor(shares.reduce((sum, { joules }) => sum + joules, 0) / allocation.seconds);
    return { steps, allocation: { ...allocation, shares, averageW }, isShort: true };
  });
  const allocations = slots.map(({ allocation }) => allocation);
  if (movesLeft > 0 && slots.some(({ isShort }) => isShort))
    return planTurns(demands, allocations, immediateW, movesLeft - 1);
  return { allocations, steps: slots.flatMap(({ steps }) => steps) };
}

/**
 * Vehicles take turns at full power where they can, as low power is billed for more minutes. Otherwise they also use
 * the power that is left over, or else each draws a constant power. None gets less than it can charge at.
 */
function takeTurns(allocation: Allocation): Played {
  const { fromMs, seconds } = allocation;
  const shares = allocation.shares.filter(({ joules }) => joules > 0);
  const atFullPower = play(allocation, shares, fullPowers);
  if (atFullPower.missed.length === 0) return atFullPower;

  const withLeftover = play(allocation, shares, sharedPowers);
  const even = new Map(shares.map(({ demand, joules }) => [demand, Math.floor(joules / seconds)]));
  const canBeEven = [...even].every(([{ leastW }, powerW]) => powerW >= leastW);
  return withLeftover.missed.length > 0 && canBeEven
    ? { steps: [{ fromMs, powersW: even }], missed: [] }
    : withLeftover;
}

/** Fills a step: divides a limit among the shares that wait, which are in order. An urgent one has no time to spare. */
type Divide = (step: Step, queue: Share[], limitW: number, isUrgent: (share: Share) => boolean) => void;

function play({ fromMs, seconds, limitW }: Allocation, shares: Share[], divide: Divide): Played {
  let waiting = shares.map((share) => ({ ...share })).sort((a, b) => Number(b.isImmediate) - Number(a.isImmediate));
  const steps: Step[] = [];
  for (let second = 0; second < seconds; ) {
    const left = seconds - second;
    const isUrgent = ({ joules, maxPowerW }: Share): boolean => Math.ceil(joules / maxPowerW) >= left;
    const queue = waiting.toSorted((a, b) => Number(isUrgent(b)) - Number(isUrgent(a)));
    const powersW = new Map<Demand, number>();
    const step = { fromMs: fromMs + second * 1000, powersW };
    divide(step, queue, limitW, isUrgent);

    // The step lasts until a share is delivered, or becomes urgent.
    let length = left;
    for (const share of queue) {
      const { demand, joules, maxPowerW } = share;
      const powerW = powersW.get(demand) ?? 0;
      if (powerW > 0) length = Math.min(length, Math.ceil(joules / powerW));
      if (powerW < maxPowerW && !isUrgent(share))
        length = Math.min(length, Math.floor((left * maxPowerW - joules) / (maxPowerW - powerW)));
    }

    steps.push(step);
    for (const share of waiting) share.joules -= (powersW.get(share.demand) ?? 0) * length;
    waiting = waiting.filter(({ joules }) => joules > 0);
    second += length;
  }
  return { steps, missed: waiting };
}

const fullPowers: Divide = (step, queue, limitW) => {
  for (const { demand, maxPowerW } of queue) {
    if (maxPowerW <= freeW(step, demand, limitW)) step.powersW.set(demand, maxPowerW);
  }
};

/** As few vehicles as can use the whole limit. Those with time to spare give way, so that the last gets its least. */
const sharedPowers: Divide = (step, queue, limitW, isUrgent) => {
  const atFullPower: Step = { ...step, powersW: new Map() };
  for (const share of queue) {
    const { demand, maxPowerW } = share;
    const mostW = Math.min(maxPowerW, freeW(step, demand, limitW));
    const unusedW = freeW(atFullPower, demand, limitW);
    if (unusedW <= 0 || mostW < demand.leastW) continue;
    step.powersW.set(demand, isUrgent(share) ? mostW : demand.leastW);
    atFullPower.powersW.set(demand, Math.min(maxPowerW, unusedW));
  }
  for (const { demand, maxPowerW } of queue) {
    const powerW = step.powersW.get(demand);
    if (powerW !== undefined) step.powersW.set(demand, Math.min(maxPowerW, powerW + freeW(step, demand, limitW)));
  }
};
