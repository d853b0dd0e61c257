import type { OCPP16 } from "typed-ocpp";
import { list, text } from "../lenient.ts";
import type { Configuration } from "../protocol.ts";

export const configuration: Configuration = {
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
  writeStatus: (result) => result.status,
  read: ({ name }) => ({
    action: "GetConfiguration",
    payload: { key: [name] } satisfies OCPP16.GetConfigurationRequest,
  }),
  // Some chargers list every key, whichever was asked for.
  readValue: (result, { name }) =>
    list(result.configurationKey).find(({ key }) => text(key)?.toLowerCase() === name.toLowerCase())?.value,
};
