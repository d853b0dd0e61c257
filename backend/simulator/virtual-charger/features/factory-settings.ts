export interface FactorySetting {
  value: string;
  type: "boolean" | "integer" | "MemberList" | "string";
  mutability: "ReadWrite" | "ReadOnly" | "WriteOnly";
  needsRestart?: boolean;
}

const flag = (value: boolean): FactorySetting => ({ value: String(value), type: "boolean", mutability: "ReadWrite" });
const count = (value: number): FactorySetting => ({ value: String(value), type: "integer", mutability: "ReadWrite" });
const fixed = (setting: FactorySetting): FactorySetting => ({ ...setting, mutability: "ReadOnly" });
const items = (value: string): FactorySetting => ({ value, type: "MemberList", mutability: "ReadWrite" });

const REGISTER = items("Energy.Active.Import.Register");
const PROFILES = "Core,FirmwareManagement,LocalAuthListManagement,Reservation,SmartCharging,RemoteTrigger";

/** Each with its name in OCPP 1.6 and in 2.x, where it has one. */
const ROWS: [string | undefined, string | undefined, FactorySetting][] = [
  ["AllowOfflineTxForUnknownId", "AuthCtrlr.OfflineTxForUnknownIdEnabled", flag(false)],
  ["AuthorizationKey", "SecurityCtrlr.BasicAuthPassword", { value: "", type: "string", mutability: "WriteOnly" }],
  ["ChargingScheduleAllowedChargingRateUnit", undefined, fixed(items("Current,Power"))],
  ["ConnectionTimeOut", "TxCtrlr.EVConnectionTimeOut", count(120)],
  ["HeartbeatInterval", "OCPPCommCtrlr.HeartbeatInterval", count(120)],
  ["LocalAuthListMaxLength", undefined, fixed(count(500))],
  ["LocalAuthorizeOffline", "AuthCtrlr.LocalAuthorizeOffline", flag(true)],
  ["LocalPreAuthorize", "AuthCtrlr.LocalPreAuthorize", flag(false)],
  ["MaxEnergyOnInvalidId", "TxCtrlr.MaxEnergyOnInvalidId", count(0)],
  ["MeterValueSampleInterval", "SampledDataCtrlr.TxUpdatedInterval", count(300)],
  ["MeterValuesSampledData", "SampledDataCtrlr.TxUpdatedMeasurands", REGISTER],
  ["StopTransactionOnInvalidId", "TxCtrlr.StopTxOnInvalidId", flag(true)],
  ["SupportedFeatureProfiles", undefined, fixed(items(PROFILES))],
  ["WebSocketPingInterval", "OCPPCommCtrlr.WebSocketPingInterval", { ...count(0), needsRestart: true }],
  [undefined, "DeviceDataCtrlr.ItemsPerMessage[GetReport]", fixed(count(10))],
  [undefined, "SampledDataCtrlr.TxEndedMeasurands", REGISTER],
  [undefined, "SampledDataCtrlr.TxStartedMeasurands", REGISTER],
  [undefined, "SmartChargingCtrlr.RateUnit", fixed(items("A,W"))],
];

function column(index: 0 | 1): ReadonlyMap<string, FactorySetting> {
  return new Map(ROWS.flatMap((row) => (row[index] ? [[row[index], row[2]] as const] : [])));
}

export const KEYS = column(0);
export const VARIABLES = column(1);
