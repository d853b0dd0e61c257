import { fields, text } from "./lenient.ts";
import type { Protocol, SocketState } from "./protocol.ts";
import { reportPart } from "./reports.ts";
import type { Call } from "./requests.ts";

/* A charger whose boot is pending may send only what we ask for. */

/** The other actions that a trigger can bring. */
const ALSO_BROUGHT = new Map([
  ["StatusNotification", "NotifyEvent"],
  ["FirmwareStatusNotification", "SignedFirmwareStatusNotification"],
]);

export function notePendingCall({ pending }: SocketState, { action, payload }: Call): void {
  const requested = action.endsWith("TriggerMessage") ? text(fields(payload).requestedMessage) : undefined;
  if (!pending || !requested) return;
  pending.triggered.add(requested.startsWith("Sign") ? "SignCertificate" : requested);
  pending.triggered.add(ALSO_BROUGHT.get(requested) ?? requested);
}

/** A transaction's message is taken all the same, since a refusal could lose it. */
export function isRefusedWhilePending({ pending }: SocketState, protocol: Protocol, action: string): boolean {
  if (!pending || action === "BootNotification" || pending.triggered.has(action)) return false;
  return protocol.routes.get(action) !== reportPart && !protocol.transactionActions.includes(action);
}
