import { z } from "zod";
import { fromWatts, type Profile, toWatts } from "../../domain/power/profile.ts";
import { Problem } from "../../platform/problem.ts";
import { findSupply } from "../../store/stations/charging-profiles.ts";
import { inAcceptedUnit, queueForStation } from "../power/calls.ts";
import { backdatedStartMs, ID_BASES, levelAbove } from "../power/generated-profiles.ts";
import { findProfilesInForce, findRunningSessions } from "../power/in-force.ts";
import { clearProfiles, installProfile } from "../power/owner-profiles.ts";
import { supplySchema, unitSchema } from "../power/views.ts";
import { connectorId, defineCommand, statusResult, type Target } from "./command.ts";

const scope = z
  .strictObject({
    connectorId: connectorId.optional().describe("Without this or a session, the whole station"),
    sessionId: z.string().max(100).optional(),
  })
  .refine(
    (it) => it.connectorId === undefined || it.sessionId === undefined,
    "give connectorId or sessionId, not both",
  );

async function findSlot(
  { store, station }: Target,
  { connectorId = 0, sessionId }: z.infer<typeof scope>,
): Promise<Pick<Profile, "id" | "purpose" | "connectorId" | "transactionId">> {
  if (sessionId === undefined) {
    return { id: ID_BASES.limit + connectorId, purpose: connectorId ? "default" : "stationMax", connectorId };
  }
  const session = (await findRunningSessions(store.db, station.id)).find(({ id }) => id === sessionId);
  if (!session?.transactionId) throw new Problem("conflict", "nothingRunning", "That session is not running here.");
  const { transactionId } = session;
  return {
    id: ID_BASES.sessionLimit + session.connectorId,
    purpose: "session",
    connectorId: session.connectorId,
    transactionId,
  };
}

export const setPowerLimit = defineCommand({
  name: "set-power-limit",
  summary: "Limit the power of the station, a connector or a session",
  input: scope.safeExtend({
    limit: z.number().min(0).max(10_000).describe("0 pauses the charge"),
    unit: z.enum(["kW", "A"]).describe("Amperes are per phase"),
    ...supplySchema.partial().shape,
  }),
  result: z.object({
    limit: z.number().describe("As it was sent"),
    unit: unitSchema,
    powerW: z.int(),
    ...supplySchema.shape,
  }),
  idempotent: true,
  run: (target, input) =>
    queueForStation(target, async () => {
      const { store, station, clock } = target;
      const slot = await findSlot(target, input);
      const known = await findSupply(store.db, station.id);
      const supply = { phases: input.phases ?? known.phases, voltageV: input.voltageV ?? known.voltageV };
      const requestedW =
        input.unit === "kW" ? toWatts(input.limit * 1000, "W", supply) : toWatts(input.limit, "A", supply);
      const stackLevel = levelAbove(await findProfilesInForce(store.db, station.id), slot);
      const startMs = backdatedStartMs(clock.nowMs());

      return inAcceptedUnit(target, input.unit === "kW" ? "W" : "A", async (unit) => {
        const limit =
          unit === input.unit ? Math.floor(input.limit * 10 + 1e-6) / 10 : fromWatts(requestedW, unit, supply);
        const periods = [{ startSeconds: 0, limit, ...(unit === "A" && { phases: supply.phases }) }];
        await installProfile(target, { ...slot, stackLevel, kind: "absolute", startMs, unit, periods }, supply);
        return { limit, unit, powerW: toWatts(limit, unit, supply), ...supply };
      });
    }),
});

export const clearPowerLimit = defineCommand({
  name: "clear-power-limit",
  summary: "Lift the limit of the station, a connector or a session",
  input: scope,
  result: statusResult,
  idempotent: true,
  run: (target, input) =>
    queueForStation(target, async () => clearProfiles(target, { id: (await findSlot(target, input)).id })),
});
