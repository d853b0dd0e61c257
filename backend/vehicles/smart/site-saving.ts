import { siteCostOf } from "../../domain/power/energy-prices.ts";
import { energyWithinWh, until } from "../../domain/power/schedule.ts";
import { plannedFinishMs } from "../../domain/vehicles/plan.ts";
import type { Db } from "../../store/schema.ts";
import { findLocationStations, type Location } from "../../store/stations/locations.ts";
import { type PlannedSession, readPlannedSessions } from "../../store/vehicles/plans.ts";
import { periodsUntilDrawn } from "./status.ts";

/** What the energy of planned sessions cost a site, and what it would have cost had each begun on arrival. */
export interface SiteSaving {
  sessions: number;
  energyWh: number;
  cost: bigint;
  costAtOnce: bigint;
}

/** Of the sessions since a time. Those that are running count at their forecast. */
export async function findSiteSaving(db: Db, location: Location, sinceMs: number): Promise<SiteSaving> {
  const total = { sessions: 0, energyWh: 0, cost: 0n, costAtOnce: 0n };
  for (const { id } of await findLocationStations(db, location.id)) {
    for await (const session of readPlannedSessions(db, { stationId: id, owner: location.owner, sinceMs })) {
      const saving = savingOf(session);
      if (!saving) continue;
      total.sessions += 1;
      total.energyWh += saving.energyWh;
      total.cost += saving.cost;
      total.costAtOnce += saving.costAtOnce;
    }
  }
  return total;
}

/** The metered energy is spread over the hours as the plan had it. Undefined if one of them has no price. */
function savingOf({
  plan,
  startedAtMs,
  endedAtMs,
  energyWh: meteredWh,
}: PlannedSession): Omit<SiteSaving, "sessions"> | undefined {
  const energyWh = endedAtMs === null ? plan.forecast?.energyWh : meteredWh;
  const planned = until(plan.periods, Math.min(endedAtMs ?? Infinity, plannedFinishMs(plan)));
  const plannedWh = energyWithinWh(planned, -Infinity, Infinity);
  if (!plan.sitePrices || !energyWh || startedAtMs === null || !(plannedWh > 0 && plannedWh < Infinity))
    return undefined;
  const drawn = planned.map(({ fromMs, powerW }) => ({ fromMs, powerW: (powerW * energyWh) / plannedWh }));
  const atOnce = periodsUntilDrawn(plan.atOnce, startedAtMs, energyWh);
  const [cost, costAtOnce] = [siteCostOf(drawn, plan.sitePrices), atOnce && siteCostOf(atOnce, plan.sitePrices)];
  return cost === undefined || costAtOnce === undefined ? undefined : { energyWh, cost, costAtOnce };
}
