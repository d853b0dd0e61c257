import type { Allocation, Share } from "./allocate.ts";
import type { Demand } from "./types.ts";

/** Each demand's power, from a moment until the next step. */
export interface Step {
  fromMs: number;
  powersW: Map<Demand, number>;
}

/**
 * Turns a slot's shares of energy into powers. Vehicles take turns at full power where they can: low power is billed
 * for more minutes, and under 6 A an AC charger does not charge at all. Otherwise, each draws a constant power.
 */
export function takeTurns(allocation: Allocation): Step[] {
  const { fromMs, seconds } = allocation;
  const shares = allocation.shares.filter(({ joules }) => joules > 0);
  const even = new Map(shares.map(({ demand, joules }) => [demand, Math.floor(joules / seconds)]));
  return simulate(allocation, shares, false) ?? simulate(allocation, shares, true) ?? [{ fromMs, powersW: even }];
}

/** Undefined if a share is not delivered. With `usesLeftoverPower`, power that is too little for a full turn is used too. */
function simulate(
  { fromMs, seconds, limitW }: Allocation,
  shares: Share[],
  usesLeftoverPower: boolean,
): Step[] | undefined {
  let waiting = shares.map((share) => ({ ...share })).sort((a, b) => Number(b.isImmediate) - Number(a.isImmediate));
  const steps: Step[] = [];
  for (let second = 0; second < seconds; ) {
    const left = seconds - second;
    const spare = ({ joules, maxPowerW }: Share): number => left - Math.ceil(joules / maxPowerW);
    const powersW = new Map<Demand, number>();
    let [freeW, length] = [limitW, left];

    // Shares with no time to spare go first, and the others keep their order.
    for (const share of waiting.toSorted((a, b) => Number(spare(a) > 0) - Number(spare(b) > 0))) {
      const { demand, joules, maxPowerW } = share;
      const powerW = freeW >= maxPowerW ? maxPowerW : usesLeftoverPower ? freeW : 0;
      if (powerW < maxPowerW && spare(share) <= 0) return undefined;
      if (powerW < maxPowerW)
        length = Math.min(length, Math.max(1, Math.floor((left * maxPowerW - joules) / (maxPowerW - powerW))));
      if (powerW === 0) continue;
      length = Math.min(length, Math.ceil(joules / powerW));
      powersW.set(demand, powerW);
      freeW -= powerW;
    }

    steps.push({ fromMs: fromMs + second * 1000, powersW });
    for (const share of waiting) share.joules -= (powersW.get(share.demand) ?? 0) * length;
    waiting = waiting.filter(({ joules }) => joules > 0);
    second += length;
  }
  return waiting.length === 0 ? steps : undefined;
}
