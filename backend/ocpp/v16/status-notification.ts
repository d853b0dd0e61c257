import type { Activity, Sign } from "../../domain/metering/charger-message.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import { describeFault } from "../faults.ts";
import { choice, type Fields, integer, present, text } from "../lenient.ts";
import type { CallContext, Handler } from "../protocol.ts";

const MEANINGS: Record<string, { status: ConnectorStatus; activity?: Activity; sign?: Sign }> = {
  available: { status: "available", sign: "empty" },
  preparing: { status: "preparing", activity: "vacant" },
  charging: { status: "occupied", activity: "charging" },
  suspendedev: { status: "occupied", activity: "pausedByVehicle" },
  suspendedevse: { status: "occupied", activity: "pausedByCharger" },
  finishing: { status: "occupied", activity: "idle" },
  // OCPP 1.5's word, which some firmware still uses.
  occupied: { status: "occupied" },
  reserved: { status: "reserved" },
  // A transaction can outlast a closure or a fault, and the driver does not pay for that time.
  unavailable: { status: "unavailable", activity: "pausedByCharger" },
  faulted: { status: "faulted", activity: "pausedByCharger" },
};

export const statusNotification: Handler = async (payload, context) => {
  const connectorId = integer(payload.connectorId);
  if (connectorId === undefined || connectorId < 0) return {};
  await reportStatus(connectorId, payload, context);
  await reportError(connectorId, payload, context);
  return {};
};

async function reportStatus(
  connectorId: number,
  payload: Fields,
  { events, stationId, rawFrame }: CallContext,
): Promise<void> {
  const meaning = choice(payload.status, MEANINGS);
  if (!meaning) return;
  const { status, activity, sign } = meaning;
  const timestamp = text(payload.timestamp);
  try {
    await events.connectorChanged(stationId, connectorId, status, { activity, timestamp });
  } finally {
    // The bill depends on it, so a status that cannot be stored must still reach its session.
    if (activity || (sign && connectorId > 0)) {
      await events.transaction(
        stationId,
        present({ kind: "update", connectorId, timestamp, activity, sign, samples: [] }),
        rawFrame,
      );
    }
  }
}

/** An error code beside any status but `Faulted` is a warning. Many chargers fill in the other fields with no error. */
async function reportError(connectorId: number, payload: Fields, { events, stationId }: CallContext): Promise<void> {
  const errorCode = text(payload.errorCode) ?? "NoError";
  const isFaulted = choice(payload.status, MEANINGS)?.status === "faulted";
  const code = /^NoError$/i.test(errorCode) ? isFaulted && "Faulted" : errorCode;
  const fault = code ? describeFault(code, payload.info, payload.vendorErrorCode) : undefined;
  await events.conditionReported?.(stationId, { connectorId, source: "charger", subject: "status", fault });
}
