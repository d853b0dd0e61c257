import type { ConfigurationEntry } from "../requests.ts";

type Meaning = Pick<ConfigurationEntry, "type" | "unit" | "description">;

const flag = (description: string): Meaning => ({ type: "boolean", description });
const count = (description: string, unit?: string): Meaning => ({ type: "integer", description, unit });
const items = (description: string): Meaning => ({ type: "list", description });

/** A charger of OCPP 1.6 reports only a key's value, and whether it can be changed. */
const KEYS: Record<string, Meaning> = {
  AllowOfflineTxForUnknownId: flag("Offline, any card may charge"),
  AuthorizationCacheEnabled: flag("Remembers the answers for cards that it has seen"),
  AuthorizeRemoteTxRequests: flag("Asks about the token of a remote start first"),
  BlinkRepeat: count("Blinks of the light in one signal"),
  ChargeProfileMaxStackLevel: count("Highest stack level of a charging profile"),
  ChargingScheduleAllowedChargingRateUnit: items("Whether limits may be given as Current, Power or both"),
  ChargingScheduleMaxPeriods: count("Most periods in one schedule"),
  ClockAlignedDataInterval: count("Time between readings on the clock, or 0 for none", "s"),
  ConnectionTimeOut: count("How long it waits for the cable after a start is allowed", "s"),
  ConnectorPhaseRotation: items("How each connector's phases are wired"),
  ConnectorSwitch3to1PhaseSupported: flag("Can go from three phases to one during a charge"),
  GetConfigurationMaxKeys: count("Most keys that one request may name"),
  HeartbeatInterval: count("Silence after which it sends a heartbeat", "s"),
  LightIntensity: count("Brightness of its lights", "%"),
  LocalAuthListEnabled: flag("Uses the local list of cards"),
  LocalAuthListMaxLength: count("Most cards in the local list"),
  LocalAuthorizeOffline: flag("Offline, listed and remembered cards may charge"),
  LocalPreAuthorize: flag("Listed and remembered cards start without waiting for the server"),
  MaxChargingProfilesInstalled: count("Most charging profiles at a time"),
  MaxEnergyOnInvalidId: count("What a refused card may still take", "Wh"),
  MeterValuesAlignedData: items("What the readings on the clock hold"),
  MeterValueSampleInterval: count("Time between readings during a charge, or 0 for none", "s"),
  MeterValuesSampledData: items("What the readings during a charge hold"),
  MinimumStatusDuration: count("How long a status must last to be reported", "s"),
  NumberOfConnectors: count("How many connectors it has"),
  ReserveConnectorZeroSupported: flag("Can reserve whichever connector is free"),
  ResetRetries: count("Further attempts after a restart fails"),
  SecurityProfile: count("1 for a password, 2 for a password over TLS, 3 for a client certificate"),
  SendLocalListMaxLength: count("Most cards in one update of the local list"),
  StopTransactionOnEVSideDisconnect: flag("Unplugging the vehicle ends the charge"),
  StopTransactionOnInvalidId: flag("Ends a charge whose card the server refuses"),
  StopTxnAlignedData: items("Which readings on the clock are sent with a stop"),
  StopTxnSampledData: items("Which readings of a charge are sent with its stop"),
  SupportedFeatureProfiles: items("The parts of OCPP that it has"),
  TransactionMessageAttempts: count("Attempts at a start, reading or stop that the server fails on"),
  TransactionMessageRetryInterval: count("Pause between those attempts", "s"),
  UnlockConnectorOnEVSideDisconnect: flag("Unplugging the vehicle releases the cable"),
  WebSocketPingInterval: count("Time between its pings, or 0 for none", "s"),
};

const BY_LOWER_CASE = new Map(Object.entries(KEYS).map(([key, meaning]) => [key.toLowerCase(), meaning]));

/** Keys are not case-sensitive. */
export function standardKey(key: string): Meaning | undefined {
  const name = key.toLowerCase();
  const isLengthOfList = name.endsWith("maxlength") && BY_LOWER_CASE.get(name.slice(0, -9))?.type === "list";
  return isLengthOfList ? count("Most items in that list") : BY_LOWER_CASE.get(name);
}
