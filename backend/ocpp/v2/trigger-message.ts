import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { Trigger } from "../requests.ts";

const MESSAGES: Record<Trigger, OCPP20.TriggerMessageRequest["requestedMessage"]> = {
  boot: "BootNotification",
  heartbeat: "Heartbeat",
  status: "StatusNotification",
  meterValues: "MeterValues",
  transaction: "TransactionEvent",
  firmwareStatus: "FirmwareStatusNotification",
  diagnosticsStatus: "LogStatusNotification",
};

/** A status is that of a plug, so its trigger must name one. */
export function triggerMessage(message: Trigger, evseId?: number): Call {
  const evse = evseId ? { id: evseId, connectorId: message === "status" ? 1 : undefined } : undefined;
  const payload: OCPP20.TriggerMessageRequest = { requestedMessage: MESSAGES[message], evse };
  return { action: "TriggerMessage", payload };
}
