import { type Fields, fields, integer } from "./lenient.ts";
import { newRequestId } from "./reports.ts";
import type { Call } from "./requests.ts";

/** A call that an owner has written, and what it does that the server must allow for. */
export interface OwnerAction {
  call: Call;
  /** It ends the charges on this connector, or on all. */
  ends?: { connectorId?: number };
  /** It reserves this connector, or any. */
  reserves?: { connectorId?: number };
  /** It replaces or clears this message of the display. */
  displayMessageId?: number;
  /** Its answer may hold passwords and keys. */
  readsSettings?: boolean;
}

interface Rule extends Pick<OwnerAction, "readsSettings"> {
  /** Its payload has a `requestId`, which is made if the owner gives none. */
  hasRequestId?: boolean;
  hasReport?(payload: Fields): boolean;
  effects?(payload: Fields): Omit<OwnerAction, "call">;
}

const REPORT: Rule = { hasRequestId: true, hasReport: () => true };

/**
 * Left out is whatever could name a payer (starts, local lists), lift a limit (charging profiles, priority charging),
 * blind the cut-off or cut the connection (variables, network profiles), or show a false price. Each has its own command,
 * with its own checks.
 */
const RULES: Record<string, Rule> = {
  AdjustPeriodicEventStream: {},
  CancelReservation: {},
  ClearCache: {},
  ClearDisplayMessage: { effects: ({ id }) => ({ displayMessageId: integer(id) }) },
  ClearVariableMonitoring: {},
  CustomerInformation: { hasRequestId: true, hasReport: ({ report }) => report === true },
  ExtendedTriggerMessage: {},
  GetBaseReport: { ...REPORT, readsSettings: true },
  GetChargingProfiles: REPORT,
  GetCompositeSchedule: {},
  GetConfiguration: { readsSettings: true },
  GetDiagnostics: {},
  GetDisplayMessages: REPORT,
  GetInstalledCertificateIds: {},
  GetLocalListVersion: {},
  GetLog: { hasRequestId: true },
  GetMonitoringReport: REPORT,
  GetPeriodicEventStream: {},
  GetReport: { ...REPORT, readsSettings: true },
  GetTransactionStatus: {},
  GetVariables: { readsSettings: true },
  PublishFirmware: { hasRequestId: true },
  ReserveNow: {
    effects: ({ connectorId, evseId }) => ({ reserves: { connectorId: integer(connectorId ?? evseId) || undefined } }),
  },
  Reset: {
    effects: ({ type, evseId }) => (type === "OnIdle" ? {} : { ends: { connectorId: integer(evseId) || undefined } }),
  },
  SetDisplayMessage: { effects: ({ message }) => ({ displayMessageId: integer(fields(message).id) }) },
  SetMonitoringBase: {},
  SetMonitoringLevel: {},
  SetVariableMonitoring: {},
  TriggerMessage: {},
  UnpublishFirmware: {},
};

export const OWNER_ACTIONS = Object.keys(RULES);

/** Nothing for an action that owners may not send. The payload has still to be checked against its schema. */
export function readOwnerAction(action: string, given: Fields): OwnerAction | undefined {
  const rule = Object.hasOwn(RULES, action) ? RULES[action] : undefined;
  if (!rule) return undefined;
  const payload = rule.hasRequestId ? { requestId: newRequestId(), ...given } : given;
  const reportId = rule.hasReport?.(payload) ? integer(payload.requestId) : undefined;
  return { call: { action, payload, reportId }, readsSettings: rule.readsSettings, ...rule.effects?.(payload) };
}
