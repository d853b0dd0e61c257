import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import { describeFault } from "../faults.ts";
import { choice, integer, present, text } from "../lenient.ts";
import type { CallContext, Handler, SocketState } from "../protocol.ts";

/** In order of precedence among the plugs of one EVSE. "Occupied" can mean plugged in or charging. */
const STATUSES: Record<string, ConnectorStatus> = {
  occupied: "preparing",
  reserved: "reserved",
  available: "available",
  faulted: "faulted",
  unavailable: "unavailable",
};
const MAX_TRACKED_EVSE = 128;
const MAX_TRACKED_PLUG = 8;

/** An EVSE with a CCS and a CHAdeMO plug reports each. One of them out of use does not put the outlet out of use. */
function statusOfEvse(state: SocketState, evseId: number, plug: number, status: ConnectorStatus): ConnectorStatus {
  if (evseId > MAX_TRACKED_EVSE || plug < 1 || plug > MAX_TRACKED_PLUG) return status;
  state.plugs ??= [];
  const plugs = state.plugs[evseId] ?? [];
  state.plugs[evseId] = plugs;
  plugs[plug] = status;
  return Object.values(STATUSES).find((candidate) => plugs.includes(candidate)) ?? status;
}

export async function reportAvailability(
  evse: unknown,
  plug: unknown,
  reported: unknown,
  time: unknown,
  context: CallContext,
): Promise<void> {
  const evseId = integer(evse);
  const status = choice(reported, STATUSES);
  if (evseId === undefined || evseId < 0 || !status) return;
  const { events, stationId, state, rawFrame } = context;
  const plugId = integer(plug);
  const wasOccupied = state.plugs?.[evseId]?.[plugId ?? 0] === "preparing";
  const ofEvse = statusOfEvse(state, evseId, plugId ?? 0, status);
  const ofPlug = plugId
    ? { id: plugId, isOccupied: status === "preparing", isFree: status === "available" || status === "reserved" }
    : undefined;
  await events.connectorChanged(stationId, evseId, ofEvse, { plug: ofPlug });
  const isEmpty = status === "available" && ofEvse === "available";
  // A transaction can outlast a closure or a fault of its plug, and the driver does not pay for that time.
  const isHeldBack = wasOccupied && (status === "unavailable" || status === "faulted");
  if (evseId > 0 && (isEmpty || isHeldBack)) {
    const message: ChargerMessage = present({
      kind: "update",
      connectorId: evseId,
      plugId,
      timestamp: text(time),
      sign: isEmpty ? "empty" : undefined,
      activity: isHeldBack ? "pausedByCharger" : undefined,
      samples: [],
    });
    await events.transaction(stationId, message, rawFrame);
  }
  await events.conditionReported?.(stationId, {
    connectorId: evseId,
    source: "charger",
    subject: `status of plug ${plugId ?? 1}`,
    fault: status === "faulted" ? describeFault("Faulted") : undefined,
  });
}

export const statusNotification: Handler = async (payload, context) => {
  await reportAvailability(payload.evseId, payload.connectorId, payload.connectorStatus, payload.timestamp, context);
  return {};
};
