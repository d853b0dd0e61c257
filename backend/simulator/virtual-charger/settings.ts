import { type Device, restart } from "./device.ts";
import { inBackground } from "./link.ts";

interface FactorySetting {
  value: string;
  type: "boolean" | "integer" | "MemberList" | "string";
  mutability: "ReadWrite" | "ReadOnly" | "WriteOnly";
  needsRestart?: boolean;
}

function writable(type: FactorySetting["type"], value: boolean | number | string): FactorySetting {
  return { value: String(value), type, mutability: "ReadWrite" };
}

export const flag = (value: boolean) => writable("boolean", value);
export const count = (value: number) => writable("integer", value);
export const items = (value: string) => writable("MemberList", value);
export const readOnly = (setting: FactorySetting): FactorySetting => ({ ...setting, mutability: "ReadOnly" });

export const REGISTER = items("Energy.Active.Import.Register");
export const PASSWORD: FactorySetting = { value: "", type: "string", mutability: "WriteOnly" };

const FORMATS = { boolean: /^(true|false)$/i, integer: /^\d+$/, MemberList: /^/, string: /^/ };

export type FactorySettings = ReadonlyMap<string, FactorySetting>;

export function readSetting({ settings }: Device, known: FactorySettings, key: string): string | undefined {
  const setting = known.get(key);
  return setting?.mutability === "WriteOnly" ? undefined : (settings.get(key) ?? setting?.value);
}

/** Gives the status of the change, or nothing for an unknown key. */
export function writeSetting(device: Device, known: FactorySettings, key: string, value: string): string | undefined {
  const setting = known.get(key);
  if (!setting) return undefined;
  if (setting.mutability === "ReadOnly" || !FORMATS[setting.type].test(value)) return "Rejected";
  if (/SampledData$|UpdatedMeasurands$/.test(key) && device.quirks.includes("restartsOnSettings"))
    setImmediate(() => inBackground(restart(device)));
  if (setting.mutability === "WriteOnly") device.setPassword(value);
  else device.settings.set(key, value);
  return setting.needsRestart ? "RebootRequired" : "Accepted";
}
