import type { OCPP20 } from "typed-ocpp";
import type { Configuration, Setting } from "../features.ts";
import { fields } from "../lenient.ts";
import { newRequestId } from "../reports.ts";
import type { Call, NetworkProfile } from "../requests.ts";
import { readConfiguration, readResults, variableAddress } from "./variables.ts";

function address({ component = "ChargingStation", name }: Setting): OCPP20.GetVariablesRequest["getVariableData"][0] {
  return { component: { name: component }, variable: { name } };
}

export const configuration: Configuration = {
  model: "variables",
  passwordKey: "SecurityCtrlr.BasicAuthPassword",
  cutOff: {
    sampleInterval: { component: "SampledDataCtrlr", name: "TxUpdatedInterval" },
    sampledMeasurands: { component: "SampledDataCtrlr", name: "TxUpdatedMeasurands" },
    boundaryMeasurands: [
      { component: "SampledDataCtrlr", name: "TxStartedMeasurands" },
      { component: "SampledDataCtrlr", name: "TxEndedMeasurands" },
    ],
    stopOnInvalidId: { component: "TxCtrlr", name: "StopTxOnInvalidId" },
    energyOnInvalidId: { component: "TxCtrlr", name: "MaxEnergyOnInvalidId" },
    localAuthorization: [
      { component: "AuthCtrlr", name: "OfflineTxForUnknownIdEnabled" },
      { component: "AuthCtrlr", name: "LocalAuthorizeOffline" },
      { component: "AuthCtrlr", name: "LocalPreAuthorize" },
    ],
  },
  write: (setting, attributeValue) => ({
    action: "SetVariables",
    payload: { setVariableData: [{ ...address(setting), attributeValue }] } satisfies OCPP20.SetVariablesRequest,
  }),
  isKey: (key) => variableAddress(key) !== undefined,
  readKeys: {
    limitKey: "DeviceDataCtrlr.ItemsPerMessage[GetVariables]",
    request: (items) => ({
      action: "GetVariables",
      payload: { getVariableData: items.map(({ key }) => variableAddress(key)) },
    }),
    read: (answer, keys) => readResults(answer.getVariableResult, keys),
  },
  writeKeys: {
    limitKey: "DeviceDataCtrlr.ItemsPerMessage[SetVariables]",
    request: (items) => ({
      action: "SetVariables",
      payload: { setVariableData: items.map(({ key, value }) => ({ ...variableAddress(key), attributeValue: value })) },
    }),
    read: (answer, keys) => readResults(answer.setVariableResult, keys),
  },
  readChange(answer) {
    const { attributeStatus, attributeStatusInfo } = fields(answer.setVariableResult);
    return { status: attributeStatus, statusInfo: attributeStatusInfo };
  },
  read: (setting) => ({
    action: "GetVariables",
    payload: { getVariableData: [address(setting)] } satisfies OCPP20.GetVariablesRequest,
  }),
  readValue: (result) => fields(result.getVariableResult).attributeValue,
  list() {
    const requestId = newRequestId();
    return { action: "GetBaseReport", payload: { requestId, reportBase: "FullInventory" }, reportId: requestId };
  },
  listStatuses: ["Accepted", "EmptyResultSet"],
  readList: readConfiguration,
};

const MESSAGE_TIMEOUT_SECONDS = 30;

export function setNetworkProfile(profile: NetworkProfile): Call {
  const payload: OCPP20.SetNetworkProfileRequest = {
    configurationSlot: profile.slot,
    connectionData: {
      ocppVersion: "OCPP20",
      ocppTransport: "JSON",
      ocppCsmsUrl: profile.url,
      ocppInterface: profile.interface === "wired" ? "Wired0" : "Wireless0",
      securityProfile: profile.securityProfile,
      messageTimeout: MESSAGE_TIMEOUT_SECONDS,
    },
  };
  return { action: "SetNetworkProfile", payload };
}
