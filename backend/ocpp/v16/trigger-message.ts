import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { Trigger } from "../requests.ts";

const MESSAGES: Partial<Record<Trigger, OCPP16.TriggerMessageRequest["requestedMessage"]>> = {
  boot: "BootNotification",
  heartbeat: "Heartbeat",
  status: "StatusNotification",
  meterValues: "MeterValues",
  firmwareStatus: "FirmwareStatusNotification",
  diagnosticsStatus: "DiagnosticsStatusNotification",
};

export function triggerMessage(message: Trigger, connectorId?: number): Call | undefined {
  const requestedMessage = MESSAGES[message];
  if (!requestedMessage) return undefined;
  return {
    action: "TriggerMessage",
    payload: { requestedMessage, connectorId } satisfies OCPP16.TriggerMessageRequest,
  };
}
