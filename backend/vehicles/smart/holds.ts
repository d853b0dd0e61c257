import { nextRejection } from "../../domain/vehicles/plan.ts";
import { Problem } from "../../platform/problem.ts";
import { findTarget } from "../../stations/commands/target.ts";
import { queueForStation } from "../../stations/power/calls.ts";
import { isHeld, isHold, sendHold } from "../../stations/power/hold.ts";
import { dropPlan } from "../../stations/power/plan.ts";
import { findProfiles } from "../../store/stations/charging-profiles.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import type { PlanningContext } from "./context.ts";

/** Sets or clears the hold (a default profile of 0 W) of each connector. Returns when to retry, if it was rejected. */
export async function setHolds(context: PlanningContext, stationId: string, isWanted: boolean): Promise<number> {
  const { store, clock, chargers, rejectedHolds, logger } = context;
  const holds = (await findProfiles(store.db, stationId)).filter(isHold);
  const missing = (isWanted ? await findConnectors(store.db, stationId) : []).filter(
    ({ connectorId }) => connectorId > 0 && !isHeld(holds, connectorId),
  );
  const surplus = isWanted ? [] : holds;
  if (missing.length + surplus.length === 0 || !chargers.isOnline(stationId)) {
    rejectedHolds.delete(stationId);
    return Infinity;
  }
  const earlier = rejectedHolds.get(stationId);
  if (earlier && clock.nowMs() < earlier.retryAtMs) return earlier.retryAtMs;

  try {
    const target = await findTarget(context, stationId);
    await queueForStation(target, async () => {
      for (const { connectorId } of missing) await sendHold(target, connectorId);
      for (const { profile } of surplus) await dropPlan(target, profile.id);
    });
    return Infinity;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    if (!earlier) logger.warn({ stationId, cause: error.message }, "a charger did not follow its site's limit");
    const rejection = nextRejection(earlier, error.message, clock.nowMs());
    rejectedHolds.set(stationId, rejection);
    return rejection.retryAtMs;
  }
}
