import type { OCPP16 } from "typed-ocpp";
import type { RemoteStart } from "../events.ts";
import { integer } from "../lenient.ts";
import type { Call, Reservation, Restart, Trigger, VendorMessage } from "../requests.ts";
import { MAX_ID_TAG_LENGTH } from "./authorize.ts";
import { writeProfile } from "./smart-charging.ts";

/** OCPP 1.6 has no field for a budget. A charging profile limits power, not a total, and never ends a transaction. */
export function remoteStart({ connectorId, token, profile }: RemoteStart): Call | undefined {
  if (token.length > MAX_ID_TAG_LENGTH) return undefined;
  const payload: OCPP16.RemoteStartTransactionRequest = { connectorId, idTag: token };
  return {
    action: "RemoteStartTransaction",
    payload: { ...payload, chargingProfile: profile && writeProfile(profile) },
  };
}

export function remoteStop(id: string): Call | undefined {
  const transactionId = integer(id);
  if (transactionId === undefined) return undefined;
  const payload: OCPP16.RemoteStopTransactionRequest = { transactionId };
  return { action: "RemoteStopTransaction", payload };
}

export const hasHardRestart = true;
export const canRestartWhenIdle = false;
export const canTriggerAllStatuses = true;
export const readingTriggers = ["meterValues"] as const;

/** Both kinds end a running charge. A soft one sends its stop first, and a hard one need not. */
export function reset({ hard }: Restart): Call {
  return { action: "Reset", payload: { type: hard ? "Hard" : "Soft" } satisfies OCPP16.ResetRequest };
}

export function resetsEnding(): Call[] {
  return [false, true].map((hard) => reset({ when: "now", hard }));
}

export function changeAvailability(available: boolean, connectorId = 0): Call {
  const payload: OCPP16.ChangeAvailabilityRequest = { connectorId, type: available ? "Operative" : "Inoperative" };
  return { action: "ChangeAvailability", payload };
}

export function unlockConnector(connectorId: number): Call {
  return { action: "UnlockConnector", payload: { connectorId } satisfies OCPP16.UnlockConnectorRequest };
}

export function reserveNow({ id, connectorId, token, until }: Reservation): Call {
  const payload: OCPP16.ReserveNowRequest = { reservationId: id, connectorId, idTag: token, expiryDate: until };
  return { action: "ReserveNow", payload };
}

const TRIGGERED_MESSAGES: Partial<Record<Trigger, OCPP16.TriggerMessageRequest["requestedMessage"]>> = {
  boot: "BootNotification",
  heartbeat: "Heartbeat",
  status: "StatusNotification",
  meterValues: "MeterValues",
  firmwareStatus: "FirmwareStatusNotification",
  diagnosticsStatus: "DiagnosticsStatusNotification",
};

export function triggerMessage(message: Trigger, connectorId?: number): Call | undefined {
  const requestedMessage = TRIGGERED_MESSAGES[message];
  if (!requestedMessage) return undefined;
  return {
    action: "TriggerMessage",
    payload: { requestedMessage, connectorId } satisfies OCPP16.TriggerMessageRequest,
  };
}

/** OCPP 1.6 carries text alone, so anything else goes as its JSON. */
export function dataTransfer({ vendorId, messageId, data }: VendorMessage): Call {
  const asText = data === undefined || typeof data === "string" ? data : JSON.stringify(data);
  return {
    action: "DataTransfer",
    payload: { vendorId, messageId, data: asText } satisfies OCPP16.DataTransferRequest,
  };
}
