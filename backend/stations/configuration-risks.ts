import { findWeakening, settingName } from "../ocpp/cut-off.ts";
import { isSecretName } from "../ocpp/secret-names.ts";
import { configuration as v2 } from "../ocpp/v2/configuration.ts";
import { configuration as v16 } from "../ocpp/v16/configuration.ts";
import type { OcppVersion } from "../ocpp/version.ts";

export const SAMPLE_INTERVAL_SECONDS = 60;

const PASSWORD = /(^|\.)(AuthorizationKey|BasicAuthPassword)$/i;
/** The standard keys that say where and as whom a charger connects, and the words in vendors' own. */
const CONNECTION =
  /securityprofile|identity$|chargepointid|networkconfiguration|(ocpp|csms|server|backend|backoffice|central).*(url|uri|address|host)|endpoint|apn|ssid|wifi|wlan|vpn/i;

export interface Risk {
  code: "blindsCutOff" | "allowsUnpaidEnergy" | "mayDisconnect";
  detail: string;
}

/** Without the instance and the outlet that a key of OCPP 2.x may name. */
function bare(key: string): string {
  return key.replace(/\[[^\]]*\]|@[\d/]+/g, "").toLowerCase();
}

export function isPasswordKey(key: string): boolean {
  return PASSWORD.test(bare(key));
}

export function isSecretKey(key: string): boolean {
  return isSecretName(bare(key));
}

export function withoutCredentials(text: string): string {
  return text.replace(/(:\/\/)[^/\s]*@/g, "$1***@").replace(/(:\/\/[^\s?]*\?)\S+/g, "$1***");
}

/** Whether we set this key at each boot, or depend on it as much. */
export function isCutOffKey(version: OcppVersion, key: string): boolean {
  const names = Object.values((version === "1.6" ? v16 : v2).cutOff).flat();
  return bare(key) === "sampleddatactrlr.enabled" || names.some((one) => settingName(one).toLowerCase() === bare(key));
}

/** What an owner must have confirmed before this change is sent. */
export function findRisk(version: OcppVersion, key: string, value: string): Risk | undefined {
  const weakening = findWeakening((version === "1.6" ? v16 : v2).cutOff, SAMPLE_INTERVAL_SECONDS, bare(key), value);
  if (weakening === "blind" || (bare(key) === "sampleddatactrlr.enabled" && value.toLowerCase() !== "true")) {
    const detail =
      `Without the energy register at least every ${SAMPLE_INTERVAL_SECONDS} seconds, a charge cannot be stopped ` +
      "before its money runs out. The excess is at your expense.";
    return { code: "blindsCutOff", detail };
  }
  if (weakening) {
    const detail = "The charger could then deliver energy that no driver is billed for, at your expense.";
    return { code: "allowsUnpaidEnergy", detail };
  }
  if (!CONNECTION.test(bare(key))) return undefined;
  const detail = "This changes how the charger connects. If it is wrong, it can only be put right at the charger.";
  return { code: "mayDisconnect", detail };
}
