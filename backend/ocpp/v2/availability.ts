import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import { choice, fields, integer, list, present, text } from "../lenient.ts";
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

async function report(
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
  const ofEvse = statusOfEvse(state, evseId, plugId ?? 0, status);
  const ofPlug = plugId ? { id: plugId, isOccupied: status === "preparing" } : undefined;
  await events.connectorChanged(stationId, evseId, ofEvse, undefined, ofPlug);
  if (evseId === 0 || status !== "available" || ofEvse !== "available") return;
  const timestamp = text(time);
  const message: ChargerMessage = present({
    kind: "update",
    connectorId: evseId,
    plugId,
    timestamp,
    sign: "empty",
    samples: [],
  });
  await events.transaction(stationId, message, rawFrame);
}

export const statusNotification: Handler = async (payload, context) => {
  await report(payload.evseId, payload.connectorId, payload.connectorStatus, payload.timestamp, context);
  return {};
};

/** A charger may report availability as a change of the variable `AvailabilityState`, and 2.1 prefers that. */
export const notifyEvent: Handler = async (payload, context) => {
  for (const event of list(payload.eventData)) {
    if (text(fields(event.variable).name)?.toLowerCase() !== "availabilitystate") continue;
    const component = fields(event.component);
    const name = text(component.name)?.toLowerCase();
    const { id, connectorId } = fields(component.evse);
    if (name === "chargingstation") await report(0, undefined, event.actualValue, event.timestamp, context);
    else if (name === "connector" || name === "evse")
      await report(id, connectorId, event.actualValue, event.timestamp, context);
  }
  return {};
};
