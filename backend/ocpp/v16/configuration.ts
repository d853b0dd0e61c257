import type { OCPP16 } from "typed-ocpp";
import type { Configuration } from "../features.ts";
import { list, present, text } from "../lenient.ts";
import type { ConfigurationEntry } from "../requests.ts";
import { standardKey } from "./standard-keys.ts";

export const configuration: Configuration = {
  model: "keys",
  passwordKey: "AuthorizationKey",
  cutOff: {
    sampleInterval: { name: "MeterValueSampleInterval" },
    sampledMeasurands: { name: "MeterValuesSampledData" },
    boundaryMeasurands: [],
    stopOnInvalidId: { name: "StopTransactionOnInvalidId" },
    energyOnInvalidId: { name: "MaxEnergyOnInvalidId" },
    localAuthorization: [
      { name: "AllowOfflineTxForUnknownId" },
      { name: "LocalAuthorizeOffline" },
      { name: "LocalPreAuthorize" },
    ],
  },
  write: ({ name }, value) => ({
    action: "ChangeConfiguration",
    payload: { key: name, value } satisfies OCPP16.ChangeConfigurationRequest,
  }),
  isKey: () => true,
  readKeys: {
    limitKey: "GetConfigurationMaxKeys",
    request: (items) => ({ action: "GetConfiguration", payload: { key: items.map(({ key }) => key) } }),
    read(payload, keys) {
      const entries = configuration.readList({ payload, report: [] });
      return keys.map((key) => {
        const entry = entries.find((each) => each.key.toLowerCase() === key.toLowerCase());
        return { key, status: entry ? "Accepted" : "UnknownVariable", value: entry?.value ?? undefined };
      });
    },
  },
  writeKeys: {
    request: ([item]) => configuration.write({ name: item?.key ?? "" }, item?.value ?? ""),
    read: (answer, keys) => keys.map((key) => ({ key, status: text(answer.status) ?? "Rejected" })),
  },
  readChange: (answer) => answer,
  read: ({ name }) => ({
    action: "GetConfiguration",
    payload: { key: [name] } satisfies OCPP16.GetConfigurationRequest,
  }),
  // Some chargers list every key, whichever was asked for.
  readValue: (result, { name }) =>
    list(result.configurationKey).find(({ key }) => text(key)?.toLowerCase() === name.toLowerCase())?.value,
  list: () => ({ action: "GetConfiguration", payload: {} }),
  readList: ({ payload }) =>
    list(payload.configurationKey).flatMap((item) => {
      const key = text(item.key);
      if (!key) return [];
      const value = item.value === undefined || item.value === null ? null : (text(String(item.value)) ?? "");
      const readOnly = String(item.readonly).toLowerCase() === "true";
      return present<ConfigurationEntry>({ key, value, readOnly, type: "text", ...standardKey(key) });
    }),
  typeOfKey: (key) => standardKey(key)?.type,
};
