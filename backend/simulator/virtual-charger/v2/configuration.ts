import { list } from "../../../ocpp/lenient.ts";
import { variableAddress, variableKey } from "../../../ocpp/v2/variables.ts";
import { answer, type Device, type Feature, sendMessage } from "../device.ts";
import { isoTime } from "../dialect.ts";
import { count, flag, items, PASSWORD, REGISTER, readOnly, readSetting, writeSetting } from "../settings.ts";

const ITEMS_PER_MESSAGE = 10;

const VARIABLES = new Map([
  ["AuthCtrlr.OfflineTxForUnknownIdEnabled", flag(false)],
  ["SecurityCtrlr.BasicAuthPassword", PASSWORD],
  ["TxCtrlr.EVConnectionTimeOut", count(120)],
  ["OCPPCommCtrlr.HeartbeatInterval", count(120)],
  ["AuthCtrlr.LocalAuthorizeOffline", flag(true)],
  ["AuthCtrlr.LocalPreAuthorize", flag(false)],
  ["TxCtrlr.MaxEnergyOnInvalidId", count(0)],
  ["SampledDataCtrlr.TxUpdatedInterval", count(300)],
  ["SampledDataCtrlr.TxUpdatedMeasurands", REGISTER],
  ["TxCtrlr.StopTxOnInvalidId", flag(true)],
  ["OCPPCommCtrlr.WebSocketPingInterval", { ...count(0), needsRestart: true }],
  ["DeviceDataCtrlr.ItemsPerMessage[GetReport]", readOnly(count(10))],
  ["SampledDataCtrlr.TxEndedMeasurands", REGISTER],
  ["SampledDataCtrlr.TxStartedMeasurands", REGISTER],
  ["SmartChargingCtrlr.RateUnit", readOnly(items("A,W"))],
]);

export const variables: Feature = (device) => ({
  SetVariables({ setVariableData }) {
    const setVariableResult = list(setVariableData).map(({ component, variable, attributeValue }) => {
      const status = writeSetting(device, VARIABLES, variableKey({ component, variable }), String(attributeValue));
      return { component, variable, attributeStatus: status ?? "UnknownVariable" };
    });
    return { result: { setVariableResult } };
  },
  GetVariables({ getVariableData }) {
    const getVariableResult = list(getVariableData).map(({ component, variable }) => {
      const key = variableKey({ component, variable });
      const refusal = VARIABLES.has(key) ? "Rejected" : "UnknownVariable";
      const attributeValue = readSetting(device, VARIABLES, key);
      return {
        component,
        variable,
        attributeValue,
        attributeStatus: attributeValue === undefined ? refusal : "Accepted",
      };
    });
    return { result: { getVariableResult } };
  },
  GetBaseReport: ({ requestId }) => answer("Accepted", () => sendReport(device, requestId)),
  // Otherwise the owner of a virtual charger could make this server's process connect to any address.
  SetNetworkProfile: () => ({
    result: {
      status: "Rejected",
      statusInfo: { reasonCode: "FixedNetwork", additionalInfo: "it stays with this server" },
    },
  }),
});

function sendReport(device: Device, requestId: unknown): void {
  const entries = [...VARIABLES].map(([key, { type, mutability }]) => ({
    ...variableAddress(key),
    variableAttribute: [{ value: readSetting(device, VARIABLES, key), mutability }],
    variableCharacteristics: { dataType: type, supportsMonitoring: false },
  }));
  for (let seqNo = 0; entries.length > 0; seqNo++) {
    const reportData = entries.splice(0, ITEMS_PER_MESSAGE);
    const generatedAt = isoTime(device.clock.nowMs());
    sendMessage(device, "NotifyReport", { requestId, generatedAt, seqNo, reportData, tbc: entries.length > 0 });
  }
}
