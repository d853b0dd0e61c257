import type { Condition } from "../domain/stations/alert.ts";
import { choice, text } from "./lenient.ts";
import type { Handler } from "./protocol.ts";

/* What chargers say is wrong with them, in words that their owners can act on. */

const MAX_CODE_LENGTH = 100;
const MAX_DETAIL_LENGTH = 500;

/** The error codes of OCPP 1.6, and the security events that all versions share. */
const SUMMARIES: Record<string, string> = {
  connectorlockfailure: "The cable's lock has failed",
  evcommunicationerror: "The charger cannot talk to the vehicle",
  faulted: "The charger reports a fault",
  groundfailure: "A ground fault has tripped the charger",
  hightemperature: "The charger is too hot",
  internalerror: "The charger has an internal error",
  locallistconflict: "The local list of cards disagrees with the server",
  othererror: "The charger reports an error of its own kind",
  overcurrentfailure: "Too much current has tripped the charger",
  overvoltage: "The supply's voltage is too high",
  powermeterfailure: "The meter cannot be read",
  powerswitchfailure: "The power switch has failed",
  readerfailure: "The card reader has failed",
  resetfailure: "The charger could not restart",
  undervoltage: "The supply's voltage is too low",
  weaksignal: "The wireless signal is weak",
  tamperdetectionactivated: "The charger may have been opened or tampered with",
  invalidfirmwaresignature: "The charger has refused firmware with a wrong signature",
  memoryexhaustion: "The charger's memory is nearly full",
};

/** The security events that are part of a charger's ordinary life. */
const ROUTINE_EVENT =
  /^(StartupOfTheDevice|ResetOrReboot|SettingSystemTime|FirmwareUpdated|ReconfigurationOfSecurityParameters)$/i;

/** @param details Whatever else the charger said of it. */
export function describeFault(reported: string, ...details: unknown[]): NonNullable<Condition["fault"]> {
  const code = shortened(reported, MAX_CODE_LENGTH);
  const detail = shortened(details.flatMap((each) => text(each) ?? []).join(", "), MAX_DETAIL_LENGTH);
  const inWords = code.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
  return { code, summary: choice(code, SUMMARIES) ?? inWords, detail: detail || undefined };
}

export function shortened(whole: string, maxLength: number): string {
  return whole.slice(0, maxLength).toWellFormed();
}

export const securityEvent: Handler = async (payload, { events, logger, stationId }) => {
  const fault = describeFault(text(payload.type) ?? "SecurityEvent", payload.techInfo);
  logger.warn({ stationId, type: fault.code, techInfo: fault.detail }, "charger reports a security event");
  await events.conditionReported?.(stationId, {
    connectorId: 0,
    source: "security",
    subject: "",
    fault: { ...fault, isOver: ROUTINE_EVENT.test(fault.code) },
  });
  return {};
};
