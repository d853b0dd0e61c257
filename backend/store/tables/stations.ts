import type { Generated } from "kysely";
import type { Address, Hex } from "viem";
import type { Activity } from "../../domain/metering/charger-message.ts";
import type { Alert } from "../../domain/stations/alert.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import type { MaintenanceTask } from "../../ocpp/notices.ts";
import type { Bit } from "./bit.ts";

/** `taken` means that the id was admitted for another wallet. */
export const REQUEST_STATUSES = ["pending", "admitted", "declined", "taken"] as const;
export type RequestStatus = (typeof REQUEST_STATUSES)[number];

export const BULK_STATUSES = ["pending", "sent", "offline", "error", "skipped_forbidden"] as const;

export type BulkStatus = (typeof BULK_STATUSES)[number];

export interface StationTables {
  stations: {
    id: string;
    key: Hex;
    name: string;
    timeZone: string;
    loginName: string | null;
    passwordHash: string | null;
    securityProfile: 1 | 2 | 3;
    certificateFingerprint: string | null;
    assumeOcpp16: Bit;
    /** JSON: a list of `RegisteredKey`. */
    meterKeys: string;
    ocppVersion: string | null;
    /** JSON: the details that the charger sent at boot. */
    boot: string | null;
    bootedAtMs: number | null;
    /** Null until the charger has been configured. */
    cutOffBlind: Bit | null;
    /** Hashes of passwords that the charger may have accepted, separated by spaces. Each is also valid for login. */
    pendingPasswordHashes: string | null;
    hidesPrice: Bit | null;
    /** The tariff whose price the charger has been given since it booted. */
    shownTariffId: number | null;
    /** The owner when these settings were first made. */
    setUpBy: Address | null;
    /** The owner when the charger's password or certificate was last chosen. If null, `setUpBy`. */
    loginSetBy: Address | null;
    /** JSON: a `RefusedLogin`. Null once the charger has got in. */
    refusedLogin: string | null;
    /** JSON: a `SettingHistory`. */
    settingHistory: string | null;
    /** Of certificates that we have issued and the charger has not yet used, separated by spaces. Each is valid for login. */
    pendingFingerprints: string | null;
    /** Its owner wants its boots answered `Pending`. */
    holdsBoot: Bit;
    /** Its last boot was answered so. */
    isPending: Bit;
    /** JSON: a list of `Plug`. */
    plugs: string | null;
    /** The owner who has archived it. */
    archivedBy: Address | null;
    createdAtMs: number;
  };
  admissionRequests: {
    id: string;
    owner: Address;
    stationId: string;
    stationKey: Hex;
    name: string;
    ratedPowerW: number;
    timeZone: string;
    tariff: string;
    /** How the registrar can reach the owner. */
    contact: string | null;
    status: RequestStatus;
    reason: string | null;
    createdAtMs: number;
    decidedAtMs: number | null;
  };
  connectors: {
    stationId: string;
    connectorId: number;
    status: ConnectorStatus;
    /** What its last status said of the flow of energy. */
    activity: Activity | null;
    /** The timestamp of that status, as the charger wrote it. */
    activityStamp: string | null;
    changedAtMs: number;
    /** The known vehicle that is plugged in. */
    vehicleId: string | null;
    /** The charges that began before this time are known to have left it. */
    emptyAtMs: number | null;
    /** Which of its plugs last said that it has a vehicle, in OCPP 2.x. */
    occupiedPlugId: number | null;
    /** Null unless its owner has taken it out of service. Then it is their reason, which may be empty. */
    closure: string | null;
    /** JSON: a `ForcedStop` that is still to be undone. */
    forcedStop: string | null;
  };
  alerts: Omit<Alert, "id"> & { id: Generated<number> };
  /** Tokens that charge at the owner's cost: that of an owner's start, or a card of the local list. */
  passes: {
    stationId: string;
    token: string;
    owner: Address;
    kind: "start" | "list";
    blocked: Bit;
    expiresAtMs: number | null;
    /** The owner's own name for a start. */
    reference: string | null;
    /** JSON: the `Profile` that was sent with a start. */
    profile: string | null;
  };
  /** What an owner has set, by key in lower case. The value is kept only if the cut-off depends on it. */
  configurationChanges: { stationId: string; key: string; value: string | null; blinds: Bit; needsRestart: Bit };
  bulkRuns: {
    id: string;
    command: string;
    /** JSON, as it was given. Emptied once the run is complete. */
    input: string;
    shownInput: string;
    requestedBy: Address | null;
    byOperator: Bit;
    /** The node that took the request. */
    nodeId: string;
    createdAtMs: number;
    completedAtMs: number | null;
  };
  bulkItems: {
    runId: string;
    position: number;
    stationId: string;
    status: BulkStatus;
    /** The node that has claimed it. */
    nodeId: string | null;
    /** Real time: when it may next be claimed, or when its claim may be checked. */
    dueAtMs: number;
    waits: number;
    code: string | null;
    message: string | null;
    result: string | null;
    executedAtMs: number | null;
  };
  /** `profile` and `plan` are JSON: see `charging-profiles.ts`. */
  chargingProfiles: {
    stationId: string;
    id: number;
    sessionId: string | null;
    profile: string;
    plan: string | null;
    setAtMs: number;
  };
  /** `profiles` is JSON: see `replaced-profiles.ts`. */
  replacedProfiles: { stationId: string; untilMs: number; profiles: string };
  /** How a station is wired, if its owner has entered it. */
  supplies: { stationId: string; phases: number; voltageV: number };
  /** The latest status of each task that takes a charger some time. */
  stationProgress: { stationId: string; task: MaintenanceTask; status: string; changedAtMs: number };
  sentCertificates: { stationId: string; fingerprint: string; pem: string; sentAtMs: number };
  /** Masked frames, for people to read. No rule depends on them. */
  messageLog: {
    id: Generated<number>;
    stationId: string;
    atMs: number;
    direction: "in" | "out";
    kind: "call" | "result" | "error" | "other";
    action: string | null;
    isRoutine: Bit;
    text: string;
    bytes: number;
    skippedBefore: number;
  };
}
