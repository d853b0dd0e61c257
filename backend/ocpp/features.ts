import type { Profile, ProfileFilter } from "../domain/power/profile.ts";
import type { CertificateType } from "../domain/stations/certificate-types.ts";
import type { InstalledCertificate } from "./certificates/types.ts";
import type { Schedule } from "./charging-profiles.ts";
import type { Fields } from "./lenient.ts";
import type * as requests from "./requests.ts";
import type { Call } from "./requests.ts";

/* The groups of commands in a `Protocol`. A function builds a call, or reads the charger's answer to one. */

export interface Control {
  hasHardRestart: boolean;
  canRestartWhenIdle: boolean;
  /** If not, a charger may refuse to send the status of all its connectors at once. */
  canTriggerAllStatuses: boolean;
  /** What can make a charger send a reading of its running transaction, the best first. */
  readingTriggers: readonly [requests.Trigger, ...requests.Trigger[]];
  reset(request: requests.Restart): Call;
  /** The resets that end a connector's charge at once, the mildest first. */
  resetsEnding(connectorId: number): Call[];
  changeAvailability(available: boolean, connectorId?: number): Call;
  unlockConnector(connectorId: number, plug: number): Call;
  reserveNow(reservation: requests.Reservation): Call;
  triggerMessage(message: requests.Trigger, connectorId?: number): Call | undefined;
  dataTransfer(message: requests.VendorMessage): Call;
}

export interface Maintenance {
  updateFirmware(update: requests.FirmwareUpdate): Call;
  getDiagnostics(upload: requests.DiagnosticsUpload): Call;
}

export interface LocalList {
  sendLocalList(listVersion: number, cards: requests.ListedCard[]): Call;
  readListVersion(answer: Fields): number;
}

/** A configuration key of OCPP 1.6, or a variable of 2.x. */
export interface Setting {
  component?: string;
  name: string;
}

/** The settings that the cut-off depends on. */
export interface CutOffSettings {
  sampleInterval: Setting;
  sampledMeasurands: Setting;
  /** For a version that sends the opening and closing registers only if it is configured to. */
  boundaryMeasurands: Setting[];
  stopOnInvalidId: Setting;
  energyOnInvalidId: Setting;
  /** Each lets a charge begin without our consent. */
  localAuthorization: Setting[];
}

/** What a charger said of one key of a batch. */
export interface KeyResult {
  key: string;
  /** The charger's own word. */
  status: string;
  value?: string;
}

/** Several keys in one call. A key is written as an owner writes it, and must be one that `isKey` accepts. */
export interface Batch<Item> {
  /** The key that holds the most items that one call may have. Without it, a call has one. */
  limitKey?: string;
  request(items: Item[]): Call;
  /** A result for each key, in their order. */
  read(answer: Fields, keys: string[]): KeyResult[];
}

export interface Configuration {
  model: "keys" | "variables";
  passwordKey: string;
  cutOff: CutOffSettings;
  read(setting: Setting): Call;
  readValue(answer: Fields, setting: Setting): unknown;
  write(setting: Setting, value: string): Call;
  isKey(key: string): boolean;
  readKeys: Batch<{ key: string }>;
  writeKeys: Batch<{ key: string; value: string }>;
  /** Gives the `status` and `statusInfo` of a write. */
  readChange(answer: Fields): Fields;
  list(): Call;
  /** The statuses that mean success, if the answer to `list` has a status. */
  listStatuses?: string[];
  readList(reply: { payload: Fields; report: Fields[] }): requests.ConfigurationEntry[];
  /** The type that the standard gives a key, in a version whose chargers may not check it. */
  typeOfKey?(key: string): requests.ConfigurationEntry["type"] | undefined;
}

export interface SmartCharging {
  rateUnits: Setting;
  maxPeriods: Setting;
  /** If not, a filter needs an id or a criterion. */
  canClearAll: boolean;
  setProfile(profile: Profile): Call;
  clearProfiles(filter: ProfileFilter): Call;
  getComposite(connectorId: number, durationSeconds: number): Call;
  readComposite(answer: Fields): Schedule | undefined;
  profileReport?: { request(): Call; read(report: Fields[]): Profile[] };
}

export interface Certificates {
  needsSecurityExtension: boolean;
  /** The OCPP name of each type that the version has. */
  typeNames: Partial<Record<CertificateType, string>>;
  /** The calls that together list the certificates of one type, or all of them. */
  list(type?: CertificateType): { call: Call; read(answer: Fields): InstalledCertificate[] }[];
  /** Has the charger make a key, and ask for a certificate for it. */
  triggerRenewal(): Call;
  /** Gives the charger its new certificate, and any sub-authorities above it. */
  deliver(certificateChain: string, requestId?: number): Call;
}

export interface Display {
  setDisplayMessage(message: requests.DisplayMessage): Call;
  clearDisplayMessage(id: number): Call;
  getDisplayMessages(): Call;
  readDisplayMessages(report: Fields[]): requests.DisplayMessage[];
}
