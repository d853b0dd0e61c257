import { z } from "zod";
import { TRIGGERS } from "../../ocpp/requests.ts";
import { line } from "../../platform/line.ts";
import { Problem } from "../../platform/problem.ts";
import { findOutlets } from "../../sessions/chargers/availability.ts";
import { findRunning, stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { newIdTag } from "../../sessions/prepaid/escrow.ts";
import { guards } from "../../store/guards.ts";
import { findConnectors, updateConnector } from "../../store/stations/stations.ts";
import { connectorId, defineCommand, shallow, statusResult, type Target, token } from "./command.ts";
import { requireStatus, send, sendAndCheck, unsupported } from "./send.ts";

export const restart = defineCommand({
  name: "restart",
  summary: "Restart the charger, now or when no charge is running",
  input: z.strictObject({
    when: z.enum(["now", "idle"]).default("idle"),
    hard: z.boolean().default(false).describe("In OCPP 1.6, restarts the hardware too. 2.x has one kind of restart"),
  }),
  result: statusResult,
  async run(target, input) {
    const { store, station, protocol } = target;
    // Stopping first gets us the closing reading, which a restart may lose.
    if (input.when === "now") await stopForOwner(target, station.id);
    else if (!protocol.control.canRestartWhenIdle && (await findRunning(store.db, station.id)).length > 0)
      throw unsupported(target, "restart that waits for a charge to end. Try again after it, or restart now");
    return sendAndCheck(target, protocol.control.reset(input), ["Accepted", "Scheduled"]);
  },
});

export const setAvailability = defineCommand({
  name: "set-availability",
  summary: "Take a connector or the whole charger out of service, or put it back. A running charge ends first",
  input: z.strictObject({
    available: z.boolean(),
    connectorId: connectorId.optional(),
    reason: line(200).optional().describe("Drivers see it while the connector is out of service"),
  }),
  result: statusResult,
  idempotent: true,
  async run(target, { available, connectorId, reason = "" }) {
    const { store, station, protocol, changes } = target;
    const call = protocol.control.changeAvailability(available, connectorId);
    const result = await sendAndCheck(target, call, ["Accepted", "Scheduled"]);
    await store.write(
      async ({ db }) => {
        for (const connector of await findConnectors(db, station.id)) {
          if ((connectorId ?? connector.connectorId) === connector.connectorId)
            await updateConnector(db, connector, { closure: available ? null : reason });
        }
      },
      { guard: guards.station(station.id) },
    );
    changes.publish({ type: "station", id: station.id });
    return result;
  },
});

export const unlock = defineCommand({
  name: "unlock",
  summary: "Release a cable that is stuck",
  input: z.strictObject({
    connectorId,
    plug: z.int().min(1).max(8).default(1).describe("In OCPP 2.x, which of the outlet's plugs"),
  }),
  result: statusResult,
  async run(target, { connectorId, plug }) {
    const running = await findRunning(target.store.db, target.station.id, connectorId);
    // A charger of OCPP 1.6 would end the charge without reporting why.
    if (running.some(({ control }) => !control.stop))
      throw new Problem("conflict", "connectorBusy", `A charge is running on connector ${connectorId}. Stop it first.`);
    return sendAndCheck(target, target.protocol.control.unlockConnector(connectorId, plug), ["Unlocked"]);
  },
});

export const triggerMessage = defineCommand({
  name: "trigger-message",
  summary: "Have the charger send a message now",
  input: z.strictObject({ message: z.enum(TRIGGERS), connectorId: connectorId.optional() }),
  result: statusResult,
  idempotent: true,
  async run(target, { message, connectorId }) {
    const { store, station, protocol } = target;
    const asksEachConnector = !protocol.control.canTriggerAllStatuses && message === "status" && !connectorId;
    const outlets = asksEachConnector ? await findOutlets(store.db, station.id) : [];
    for (const id of outlets.length > 0 ? outlets.map((outlet) => outlet.connectorId) : [connectorId]) {
      const call = protocol.control.triggerMessage(message, id);
      if (!call) throw unsupported(target, `trigger for a ${message} message`);
      await sendAndCheck(target, call);
    }
    return { status: "Accepted" };
  },
});

export const dataTransfer = defineCommand({
  name: "data-transfer",
  summary: "Send a message that the charger's vendor has defined",
  input: z.strictObject({
    vendorId: z.string().min(1).max(255),
    messageId: z.string().min(1).max(50).optional(),
    data: shallow(z.unknown()).optional(),
  }),
  result: statusResult.extend({ data: z.unknown().optional() }),
  async run(target, message) {
    const { payload } = await send(target, target.protocol.control.dataTransfer(message));
    return { status: requireStatus(payload), data: payload.data };
  },
});

/* A reservation's id is its connector's number. A connector has one at a time, so a second replaces the first. */

export const reserve = defineCommand({
  name: "reserve",
  summary: "Keep a connector for one card, or for nobody. It starts nothing, and costs nothing",
  input: z.strictObject({ connectorId, durationMinutes: z.int().min(1).max(1440), token: token.optional() }),
  result: statusResult.extend({ expiresAt: z.iso.datetime() }),
  idempotent: true,
  async run(target, { connectorId, durationMinutes, token }) {
    await requireUnused(target, connectorId);
    const until = new Date(target.clock.nowMs() + durationMinutes * 60_000).toISOString();
    const reservation = { id: connectorId, connectorId, until, token: token ?? newIdTag(), isCard: Boolean(token) };
    const { status } = await sendAndCheck(target, target.protocol.control.reserveNow(reservation));
    return { status, expiresAt: until };
  },
});

/** The charger does not yet know of a driver who has only just paid. */
export async function requireUnused({ store, station }: Target, connectorId: number | undefined): Promise<void> {
  const running = await findRunning(store.db, station.id, connectorId);
  // Asked for any connector, the charger passes over those that it knows to be in use.
  const taken = running.find(({ transactionId }) => connectorId !== undefined || transactionId === null);
  if (!taken) return;
  const message = `Connector ${connectorId ?? taken.connectorId} is in use, or has been paid for.`;
  throw new Problem("conflict", "connectorBusy", message);
}

export const cancelReservation = defineCommand({
  name: "cancel-reservation",
  summary: "Free a reserved connector",
  input: z.strictObject({ connectorId }),
  result: statusResult,
  run: (target, input) =>
    sendAndCheck(target, { action: "CancelReservation", payload: { reservationId: input.connectorId } }),
});
