/** A request to a charger, as OCPP-J calls it. */
export interface Call {
  action: string;
  payload: object;
  /** Once it has accepted, the charger sends a report in messages that carry this `requestId`. */
  reportId?: number;
}

/** What owners' commands ask for, in one form for every version. Times are ISO 8601. */

export interface Restart {
  when: "now" | "idle";
  hard: boolean;
}

export const TRIGGERS = [
  "boot",
  "heartbeat",
  "status",
  "meterValues",
  "transaction",
  "firmwareStatus",
  "diagnosticsStatus",
] as const;

export type Trigger = (typeof TRIGGERS)[number];

export interface Reservation {
  id: number;
  connectorId: number;
  token: string;
  isCard: boolean;
  until: string;
}

export interface FirmwareUpdate {
  url: string;
  retrieveAt: string;
  retries?: number;
  signed?: { certificate: string; signature: string };
}

export interface DiagnosticsUpload {
  url: string;
  log: "diagnostics" | "security";
  from?: string;
  to?: string;
  retries?: number;
}

export interface ListedCard {
  token: string;
  blocked: boolean;
  expiresAt?: string;
}

export interface VendorMessage {
  vendorId: string;
  messageId?: string;
  data?: unknown;
}

export interface NetworkProfile {
  slot: number;
  url: string;
  securityProfile: number;
  interface: "wired" | "wireless";
}

export interface DisplayMessage {
  id: number;
  text: string;
  priority: "normal" | "front" | "always";
  /** Without it, the message shows in every state. */
  state?: "idle" | "charging" | "faulted" | "unavailable";
  from?: string;
  to?: string;
}

export const VALUE_TYPES = ["boolean", "integer", "decimal", "list", "text"] as const;

/** A configuration key of OCPP 1.6, or a variable of 2.x. */
export interface ConfigurationEntry {
  key: string;
  value: string | null;
  type: (typeof VALUE_TYPES)[number];
  readOnly: boolean;
  unit?: string;
  /** The values that it, or each item of a list, can take. */
  choices?: string[];
  description?: string;
}
