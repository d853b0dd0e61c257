import type { OCPP16 } from "typed-ocpp";
import type { ChargerMessage, Sample } from "../../domain/metering/charger-message.ts";
import { type Fields, integer, present, text } from "../lenient.ts";
import type { CallContext, Handler } from "../protocol.ts";
import { readSamples, readSignedData } from "../samples.ts";
import { idTagInfo } from "./authorize.ts";

function readValue({ format, value }: Fields): Pick<Sample, "value" | "signed"> {
  const isSigned = text(format)?.toLowerCase() === "signeddata" || text(value)?.startsWith("OCMF|");
  return isSigned ? { signed: readSignedData(value) } : { value: text(value) };
}

function readMessage(kind: ChargerMessage["kind"], payload: Fields, register?: unknown): ChargerMessage {
  return present({
    kind,
    transactionId: kind === "start" ? undefined : text(payload.transactionId),
    connectorId: integer(payload.connectorId),
    token: text(payload.idTag),
    timestamp: text(payload.timestamp),
    registerWh: text(register),
    samples: readSamples(payload.meterValue ?? payload.transactionData ?? payload.meterValues, readValue),
    stopReason: text(payload.reason),
  });
}

export async function startTransaction(
  payload: Fields,
  { events, stationId, rawFrame }: CallContext,
): Promise<OCPP16.StartTransactionResponse> {
  const reply = await events.transaction(stationId, readMessage("start", payload, payload.meterStart), rawFrame);
  // The schema demands both members. No id that we issue is 0, and a start that nobody authorised must not charge.
  return {
    transactionId: reply.issuedTransactionId ?? 0,
    idTagInfo: idTagInfo(reply.authorization ?? { verdict: "invalid" }),
  };
}

export const meterValues: Handler = async (payload, { events, stationId, rawFrame }) => {
  await events.transaction(stationId, readMessage("update", payload), rawFrame);
  return {};
};

export async function stopTransaction(
  payload: Fields,
  { events, stationId, rawFrame }: CallContext,
): Promise<OCPP16.StopTransactionResponse> {
  const reply = await events.transaction(stationId, readMessage("stop", payload, payload.meterStop), rawFrame);
  return { idTagInfo: reply.authorization && idTagInfo(reply.authorization) };
}
