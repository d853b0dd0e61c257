import { z } from "zod";
import { START_WITHIN_MS } from "../../domain/sessions/next-step.ts";
import { Problem } from "../../platform/problem.ts";
import { findObstacle } from "../../sessions/chargers/availability.ts";
import { stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { issueNumber } from "../../sessions/lifecycle/save.ts";
import { newIdTag } from "../../sessions/prepaid/escrow.ts";
import { deletePass, insertStartPass, type Pass } from "../../store/sessions/passes.ts";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { rejected, undelivered } from "./send.ts";

/** It takes no token and makes its own, so that it cannot name a driver's card or a paid session. */
export const start = defineCommand({
  name: "start",
  summary: "Start a charge that is free for the driver, at the owner's cost",
  input: z.strictObject({ connectorId }),
  result: statusResult,
  async run({ store, chargers, clock, station }, { connectorId }) {
    const nowMs = clock.nowMs();
    const pass: Pass = {
      stationId: station.id,
      owner: station.owner,
      token: newIdTag(),
      kind: "start",
      blocked: 0,
      expiresAtMs: nowMs + START_WITHIN_MS,
      reference: null,
      profile: null,
    };
    const remoteStartId = await store.write(async ({ db }) => {
      const obstacle = await findObstacle(db, station, connectorId);
      if (obstacle) throw obstacle;
      await insertStartPass(db, pass, nowMs);
      // No session will ever have this number, so none can claim the charge.
      return issueNumber(store, db);
    });

    const outcome = await chargers.start(station.id, { connectorId, token: pass.token, remoteStartId });
    if (outcome === "accepted") return { status: "Accepted" };
    if (outcome !== "noAnswer") await store.write(({ db }) => deletePass(db, pass));
    throw outcome === "rejected" ? rejected("Rejected") : undelivered(outcome);
  },
});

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
