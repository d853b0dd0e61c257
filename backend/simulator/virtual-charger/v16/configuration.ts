import { answer, type Feature } from "../device.ts";
import { count, flag, items, PASSWORD, REGISTER, readOnly, readSetting, writeSetting } from "../settings.ts";

const PROFILES = "Core,FirmwareManagement,LocalAuthListManagement,Reservation,SmartCharging,RemoteTrigger";

const KEYS = new Map([
  ["AllowOfflineTxForUnknownId", flag(false)],
  ["AuthorizationKey", PASSWORD],
  ["ChargingScheduleAllowedChargingRateUnit", readOnly(items("Current,Power"))],
  ["ConnectionTimeOut", count(120)],
  ["HeartbeatInterval", count(120)],
  ["LocalAuthListMaxLength", readOnly(count(500))],
  ["LocalAuthorizeOffline", flag(true)],
  ["LocalPreAuthorize", flag(false)],
  ["MaxEnergyOnInvalidId", count(0)],
  ["MeterValueSampleInterval", count(300)],
  ["MeterValuesSampledData", REGISTER],
  ["StopTransactionOnInvalidId", flag(true)],
  ["SupportedFeatureProfiles", readOnly(items(PROFILES))],
  ["WebSocketPingInterval", { ...count(0), needsRestart: true }],
]);

export const keys: Feature = (device) => ({
  ChangeConfiguration: ({ key, value }) =>
    answer(writeSetting(device, KEYS, String(key), String(value)) ?? "NotSupported"),
  GetConfiguration({ key: asked }) {
    const names = Array.isArray(asked) && asked.length > 0 ? asked.map(String) : [...KEYS.keys()];
    const configurationKey = names
      .filter((key) => KEYS.has(key))
      .map((key) => ({
        key,
        readonly: KEYS.get(key)?.mutability === "ReadOnly",
        value: readSetting(device, KEYS, key),
      }));
    return { result: { configurationKey, unknownKey: names.filter((key) => !KEYS.has(key)) } };
  },
});
