import { z } from "zod";
import { findProfileFault, type Profile } from "../../domain/power/profile.ts";
import { START_WITHIN_MS } from "../../domain/sessions/next-step.ts";
import { line } from "../../platform/line.ts";
import { Problem } from "../../platform/problem.ts";
import { findObstacle } from "../../sessions/chargers/availability.ts";
import { stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { issueNumber } from "../../sessions/lifecycle/save.ts";
import { newIdTag } from "../../sessions/prepaid/escrow.ts";
import { guards } from "../../store/guards.ts";
import { deletePass, insertStartPass, type Pass } from "../../store/sessions/passes.ts";
import { findSupply } from "../../store/stations/charging-profiles.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import { inAcceptedUnit } from "../power/calls.ts";
import { ID_BASES } from "../power/generated-profiles.ts";
import { rateUnitOf, requestedLimit, requestedUnit, toPeriod } from "../power/requested-limits.ts";
import { connectorId, defineCommand, statusResult, type Target } from "./command.ts";
import { rejected, undelivered } from "./send.ts";

const startProfile = z.strictObject({
  unit: requestedUnit,
  periods: z
    .array(
      z.strictObject({ startSeconds: z.int32().min(0).describe("From the charge's start"), limit: requestedLimit }),
    )
    .min(1)
    .max(100),
});

/** It takes no token and makes its own, so that it cannot name a driver's card or a paid session. */
export const start = defineCommand({
  name: "start",
  summary: "Start a charge that is free for the driver, at the owner's cost",
  input: z.strictObject({
    connectorId,
    reference: line(100).optional().describe("Your own name for the charge, which its session carries"),
    profile: startProfile.optional().describe("It replaces the connector's own limits, for this charge"),
  }),
  result: statusResult,
  async run(target, { connectorId, reference = null, profile: requested }) {
    if (!requested) return sendStart(target, connectorId, reference);
    const { store, station } = target;
    if (typeof (await findStationLocation(store.db, station.id))?.powerLimitW === "number") {
      const message = "The station shares its site's power limit, which a start's own profile would override.";
      throw new Problem("invalid", "invalidRequest", message);
    }
    const supply = await findSupply(store.db, station.id);
    return inAcceptedUnit(target, rateUnitOf(requested.unit), (unit) => {
      const profile: Profile = {
        id: ID_BASES.sessionLimit + connectorId,
        connectorId,
        purpose: "session",
        stackLevel: 0,
        kind: "relative",
        unit,
        periods: requested.periods.map((period) => toPeriod(period, requested.unit, unit, supply)),
      };
      const fault = findProfileFault(profile);
      if (fault) throw new Problem("invalid", "invalidRequest", `${fault.replace("startPeriod", "startSeconds")}.`);
      return sendStart(target, connectorId, reference, profile);
    });
  },
});

async function sendStart(
  { store, chargers, clock, station }: Target,
  connectorId: number,
  reference: string | null,
  profile?: Profile,
): Promise<{ status: string }> {
  const nowMs = clock.nowMs();
  const pass: Pass = {
    stationId: station.id,
    owner: station.owner,
    token: newIdTag(),
    kind: "start",
    blocked: 0,
    expiresAtMs: nowMs + START_WITHIN_MS,
    reference,
    profile: profile ? JSON.stringify(profile) : null,
  };
  const remoteStartId = await store.write(
    async (tx) => {
      const obstacle = await findObstacle(tx.db, station, connectorId);
      if (obstacle) throw obstacle;
      await insertStartPass(tx.db, pass, nowMs);
      // No session will ever have this number, so none can claim the charge.
      return issueNumber(store, tx);
    },
    { guard: guards.station(station.id) },
  );

  const outcome = await chargers.start(station.id, { connectorId, token: pass.token, remoteStartId, profile });
  if (outcome === "accepted") return { status: "Accepted" };
  if (outcome !== "noAnswer")
    await store.write(({ db }) => deletePass(db, pass), { guard: guards.station(station.id) });
  throw outcome === "rejected" ? rejected("Rejected") : undelivered(outcome);
}

/** The session sends the stop, and repeats it until the charge has ended. */
export const stop = defineCommand({
  name: "stop",
  summary: "Stop the charge on a connector, or every charge",
  input: z.strictObject({ connectorId: connectorId.optional() }),
  result: z.object({ sessionIds: z.array(z.string()).describe("The sessions that are being stopped") }),
  async run(target, { connectorId }) {
    const sessionIds = await stopForOwner(target, target.station.id, connectorId);
    if (connectorId && sessionIds.length === 0)
      throw new Problem("conflict", "nothingRunning", `Nothing is running on connector ${connectorId}.`);
    return { sessionIds };
  },
});
