import { z } from "zod";
import { type Profile, toWatts } from "../../domain/power/profile.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { Problem } from "../../platform/problem.ts";
import { findSupply } from "../../store/stations/charging-profiles.ts";
import { inAcceptedUnit, queueForStation } from "../power/calls.ts";
import { backdatedStartMs, ID_BASES, levelAbove } from "../power/generated-profiles.ts";
import { allowedByOwner, findPowerState, findProfilesInForce, findRunningSessions } from "../power/in-force.ts";
import { clearProfiles, installProfile } from "../power/owner-profiles.ts";
import { rateUnitOf, requestedLimit, requestedUnit, toPeriod } from "../power/requested-limits.ts";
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

type Slot = Pick<Profile, "id" | "purpose" | "connectorId" | "transactionId">;

async function findSlot(
  { store, station }: Target,
  { connectorId = 0, sessionId }: z.infer<typeof scope>,
): Promise<Slot> {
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
  input: scope
    .safeExtend({
      limit: requestedLimit,
      unit: requestedUnit,
      delaySeconds: z
        .int()
        .min(1)
        .max(604_800)
        .optional()
        .describe("The limit begins this long after the start of a charge"),
      ...supplySchema.partial().shape,
    })
    .refine(
      (it) => it.delaySeconds === undefined || it.connectorId !== undefined || it.sessionId !== undefined,
      "a delay counts from the start of a charge, so it needs a connectorId or a sessionId",
    ),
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
      const stackLevel = levelAbove(await findProfilesInForce(store.db, station.id), slot);
      const { delaySeconds } = input;
      const timing: Pick<Profile, "kind" | "startMs"> = delaySeconds
        ? { kind: "relative" }
        : { kind: "absolute", startMs: backdatedStartMs(clock.nowMs()) };
      const before = delaySeconds ? [{ startSeconds: 0, limit: (await lowestOtherLimitW(target, slot)) / 1000 }] : [];

      return inAcceptedUnit(target, rateUnitOf(input.unit), async (unit) => {
        const period = toPeriod({ startSeconds: delaySeconds ?? 0, limit: input.limit }, input.unit, unit, supply);
        const periods = [...before.map((first) => toPeriod(first, "kW", unit, supply)), period];
        await installProfile(target, { ...slot, ...timing, stackLevel, unit, periods }, supply);
        return { limit: period.limit, unit, powerW: toWatts(period.limit, unit, supply), ...supply };
      });
    }),
});

/** A profile overrides those beneath it in all its periods, so the time before a delayed limit must not lift them. */
async function lowestOtherLimitW({ store, station, clock }: Target, slot: Slot): Promise<number> {
  const state = await findPowerState(store.db, station.id);
  const beneath = state.profiles.filter(({ profile }) => profile.id !== slot.id && profile.purpose !== "stationMax");
  const profiles = beneath.filter(({ sessionId }) => sessionId === null || slot.purpose === "session");
  const span = { connectorId: slot.connectorId, fromMs: clock.nowMs(), toMs: clock.nowMs() + 7 * DAY_MS };
  return Math.min(station.ratedPowerW, ...allowedByOwner({ ...state, profiles }, span).map(({ powerW }) => powerW));
}

export const clearPowerLimit = defineCommand({
  name: "clear-power-limit",
  summary: "Lift the limit of the station, a connector or a session",
  input: scope,
  result: statusResult,
  idempotent: true,
  run: (target, input) =>
    queueForStation(target, async () => clearProfiles(target, { id: (await findSlot(target, input)).id })),
});
