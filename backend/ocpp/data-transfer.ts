import type { OcppVersion } from "./events.ts";
import { text } from "./lenient.ts";
import type { Handler } from "./protocol.ts";

export const TRANSFER_STATUSES = ["Accepted", "Rejected", "UnknownMessageId", "UnknownVendorId"] as const;

/** A vendor's own message from a charger. */
export interface DataTransfer {
  stationId: string;
  ocppVersion: OcppVersion;
  vendorId: string;
  messageId?: string;
  /** As it came: by the standard, text in OCPP 1.6 and any JSON in 2.x. */
  data?: unknown;
}

export interface DataTransferReply {
  status: (typeof TRANSFER_STATUSES)[number];
  /** For OCPP 1.6, what is no text is sent as JSON text. */
  data?: unknown;
}

export const dataTransfer: Handler = async (payload, { events, stationId, version: ocppVersion }) => {
  const message = { vendorId: text(payload.vendorId) ?? "", messageId: text(payload.messageId), data: payload.data };
  const { status, data } = (await events.transferred?.({ stationId, ocppVersion, ...message })) ?? {
    status: "UnknownVendorId",
  };
  if (data === undefined || data === null) return { status };
  return { status, data: ocppVersion === "1.6" && typeof data !== "string" ? JSON.stringify(data) : data };
};
