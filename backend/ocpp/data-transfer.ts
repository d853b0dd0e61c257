import type { OcppVersion } from "./version.ts";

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
  /** For OCPP 1.6, anything but text is sent as JSON text. */
  data?: unknown;
}
