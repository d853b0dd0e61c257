import { z } from "zod";
import { combined, type Period } from "../../domain/power/schedule.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import type { StationsContext } from "../context.ts";
import { getStation } from "../settings.ts";
import { allowedByCharger, findPowerState } from "./in-force.ts";
import { profileSchema, profileView, scheduleSchema, scheduleView, supplySchema } from "./views.ts";

export const powerSchema = z.object({
  supply: supplySchema,
  profiles: z.array(profileSchema),
  sessions: z.array(z.object({ id: z.string(), connectorId: z.int() })).describe("Those that are running"),
  schedule: z.object({ periods: scheduleSchema, to: z.iso.datetime() }).describe("By our record, from now on"),
});

export type PowerView = z.infer<typeof powerSchema>;

/** From our own record, so it works while the charger is offline. */
export async function powerOverview(
  { store: { db }, clock }: StationsContext,
  stationId: string,
  query: { connectorId: number; durationSeconds: number },
): Promise<PowerView> {
  const { ratedPowerW } = await getStation(db, stationId);
  const state = await findPowerState(db, stationId);
  const { supply, profiles, running } = state;
  const fromMs = clock.nowMs();
  const toMs = fromMs + query.durationSeconds * 1000;
  const limitsOf = (connectorId: number): Period[] => allowedByCharger(state, { connectorId, fromMs, toMs });
  const known = (await findConnectors(db, stationId)).map(({ connectorId }) => connectorId).filter((id) => id > 0);
  const shown = query.connectorId > 0 || known.length === 0 ? [query.connectorId || 1] : known;
  const periods = scheduleView(combined(limitsOf(0), shown.map(limitsOf), ratedPowerW));
  return {
    supply,
    profiles: profiles.map(profileView),
    sessions: running.map(({ id, connectorId }) => ({ id, connectorId })),
    schedule: { periods, to: new Date(toMs).toISOString() },
  };
}
