import type { Call } from "../call.ts";
import { type Fields, list, present, text } from "../lenient.ts";
import type { ConfigurationEntry } from "../requests.ts";
import { configuration } from "./configuration.ts";
import { standardKey } from "./standard-keys.ts";

export function getConfiguration(): Call {
  return { action: "GetConfiguration", payload: {} };
}

export function readConfiguration({ payload }: { payload: Fields }): ConfigurationEntry[] {
  return list(payload.configurationKey).flatMap((item) => {
    const key = text(item.key);
    if (!key) return [];
    const value = item.value === undefined || item.value === null ? null : (text(String(item.value)) ?? "");
    const readOnly = String(item.readonly).toLowerCase() === "true";
    return present<ConfigurationEntry>({ key, value, readOnly, type: "text", ...standardKey(key) });
  });
}

export function setConfiguration(key: string, value: string): Call {
  return configuration.write({ name: key }, value);
}

export function readChange(answer: Fields): Fields {
  return answer;
}
