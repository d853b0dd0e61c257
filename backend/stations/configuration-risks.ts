import { findWeakening, settingName } from "../ocpp/cut-off.ts";
import type { Protocol } from "../ocpp/protocol.ts";
import { isSecretName } from "../ocpp/secret-names.ts";

export const SAMPLE_INTERVAL_SECONDS = 60;

const PASSWORD = /(^|\.)(AuthorizationKey|BasicAuthPassword)$/i;
/** The standard keys that say where and as whom a charger connects, and words found in vendors' keys for the same. */
const CONNECTION =
  /securityprofile|identity$|chargepointid|networkconfiguration|(ocpp|csms|server|backend|backoffice|central).*(url|uri|address|host)|endpoint|apn|ssid|wifi|wlan|vpn/i;

export interface Risk {
  code: "blindsCutOff" | "allowsUnpaidEnergy" | "mayDisconnect";
  detail: string;
}

/** Without the instance and the outlet that a key of OCPP 2.x may name. */
function baseName(key: string): string {
  return key.replace(/\[[^\]]*\]|@[\d/]+/g, "").toLowerCase();
}

export function isPasswordKey(key: string): boolean {
  return PASSWORD.test(baseName(key));
}

export function isSecretKey(key: string): boolean {
  return isSecretName(baseName(key));
}

export function withoutCredentials(text: string): string {
  return text.replace(/(:\/\/)[^/\s]*@/g, "$1***@").replace(/(:\/\/[^\s?]*\?)\S+/g, "$1***");
}

/** Whether we set this key at each boot, or the cut-off depends on it in another way. */
export function isCutOffKey({ configuration }: Protocol, key: string): boolean {
  const names = Object.values(configuration.cutOff).flat();
  return (
    baseName(key) === "sampleddatactrlr.enabled" ||
    names.some((one) => settingName(one).toLowerCase() === baseName(key))
  );
}

/** What an owner must have confirmed before this change is sent. */
export function findRisk({ configuration }: Protocol, key: string, value: string): Risk | undefined {
  const weakening = findWeakening(configuration.cutOff, SAMPLE_INTERVAL_SECONDS, baseName(key), value);
  if (weakening === "blind" || (baseName(key) === "sampleddatactrlr.enabled" && value.toLowerCase() !== "true")) {
    const detail =
      `Without the energy register at least every ${SAMPLE_INTERVAL_SECONDS} seconds, a charge cannot be stopped ` +
      "before its money runs out. The excess is at your expense.";
    return { code: "blindsCutOff", detail };
  }
  if (weakening) {
    const detail = "The charger could then deliver energy that no driver is billed for, at your expense.";
    return { code: "allowsUnpaidEnergy", detail };
  }
  if (!CONNECTION.test(baseName(key))) return undefined;
  const detail = "This changes how the charger connects. If it is wrong, it can only be put right at the charger.";
  return { code: "mayDisconnect", detail };
}
