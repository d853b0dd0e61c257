import type { OCPP20 } from "typed-ocpp";
import type { RemoteStart } from "../events.ts";
import { choice, type Fields } from "../lenient.ts";
import type { Call, Reservation, Restart, Trigger, VendorMessage } from "../requests.ts";
import { MAX_ID_TOKEN_LENGTH } from "./authorize.ts";
import { writeProfile } from "./smart-charging.ts";

export function remoteStart({ connectorId, token, remoteStartId, profile }: RemoteStart): Call | undefined {
  if (token.length > MAX_ID_TOKEN_LENGTH) return undefined;
  const payload: OCPP20.RequestStartTransactionRequest = {
    evseId: connectorId,
    remoteStartId,
    idToken: { idToken: token, type: "Central" },
  };
  return {
    action: "RequestStartTransaction",
    payload: { ...payload, chargingProfile: profile && writeProfile(profile) },
  };
}

/** The id is the charger's own, and goes back as it came even when over-long: nothing else would stop the charge. */
export function remoteStop(transactionId: string): Call {
  const payload: OCPP20.RequestStopTransactionRequest = { transactionId };
  return { action: "RequestStopTransaction", payload };
}

export const transactionStatus = {
  request: (transactionId: string): Call => ({
    action: "GetTransactionStatus",
    payload: { transactionId } satisfies OCPP20.GetTransactionStatusRequest,
  }),
  read({ ongoingIndicator, messagesInQueue }: Fields): "over" | "goesOn" | undefined {
    if (/^true$/i.test(String(messagesInQueue))) return "goesOn";
    return choice(String(ongoingIndicator), { true: "goesOn", false: "over" } as const);
  },
};

export const hasHardRestart = false;
export const canRestartWhenIdle = true;
export const canTriggerAllStatuses = false;
export const readingTriggers = ["transaction", "meterValues"] as const;

export function reset({ when }: Restart): Call {
  return { action: "Reset", payload: { type: when === "now" ? "Immediate" : "OnIdle" } satisfies OCPP20.ResetRequest };
}

export function resetsEnding(evseId: number): Call[] {
  const ofEvse = { action: "Reset", payload: { type: "Immediate", evseId } satisfies OCPP20.ResetRequest };
  return [...(evseId > 0 ? [ofEvse] : []), reset({ when: "now", hard: false })];
}

export function changeAvailability(available: boolean, evseId?: number): Call {
  const payload: OCPP20.ChangeAvailabilityRequest = {
    operationalStatus: available ? "Operative" : "Inoperative",
    evse: evseId ? { id: evseId } : undefined,
  };
  return { action: "ChangeAvailability", payload };
}

export function unlockConnector(evseId: number, plug: number): Call {
  return { action: "UnlockConnector", payload: { evseId, connectorId: plug } satisfies OCPP20.UnlockConnectorRequest };
}

export function reserveNow({ id, connectorId, token, isCard, until }: Reservation): Call {
  const idToken = { idToken: token, type: isCard ? "ISO14443" : "Central" } as const;
  const payload: OCPP20.ReserveNowRequest = { id, evseId: connectorId, idToken, expiryDateTime: until };
  return { action: "ReserveNow", payload };
}

const TRIGGERED_MESSAGES: Record<Trigger, OCPP20.TriggerMessageRequest["requestedMessage"]> = {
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
  const payload: OCPP20.TriggerMessageRequest = { requestedMessage: TRIGGERED_MESSAGES[message], evse };
  return { action: "TriggerMessage", payload };
}

export function dataTransfer(message: VendorMessage): Call {
  return { action: "DataTransfer", payload: message };
}
