import { z } from "zod";
import { Problem } from "../../platform/problem.ts";
import { findRunning } from "../../sessions/chargers/owner-stop.ts";
import { newIdTag } from "../../sessions/prepaid/escrow.ts";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { token } from "./inputs.ts";
import { sendAndCheck } from "./send.ts";

/* A reservation's id is its connector's number. A connector has one at a time, so a second replaces the first. */

export const reserve = defineCommand({
  name: "reserve",
  summary: "Keep a connector for one card, or for nobody. It starts nothing, and costs nothing",
  input: z.strictObject({ connectorId, durationMinutes: z.int().min(1).max(1440), token: token.optional() }),
  result: statusResult.extend({ expiresAt: z.iso.datetime() }),
  idempotent: true,
  async run(target, { connectorId, durationMinutes, token }) {
    // The charger does not yet know of a driver who has only just paid.
    if ((await findRunning(target.store.db, target.station.id, connectorId)).length > 0)
      throw new Problem("conflict", "connectorBusy", `Connector ${connectorId} is in use, or has been paid for.`);
    const until = new Date(target.clock.nowMs() + durationMinutes * 60_000).toISOString();
    const reservation = { id: connectorId, connectorId, until, token: token ?? newIdTag(), isCard: Boolean(token) };
    const { status } = await sendAndCheck(target, target.protocol.control.reserveNow(reservation));
    return { status, expiresAt: until };
  },
});

export const cancelReservation = defineCommand({
  name: "cancel-reservation",
  summary: "Free a reserved connector",
  input: z.strictObject({ connectorId }),
  result: statusResult,
  run: (target, input) =>
    sendAndCheck(target, { action: "CancelReservation", payload: { reservationId: input.connectorId } }),
});
