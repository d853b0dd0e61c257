import type { Generated, Kysely } from "kysely";
import type { Address, Hex } from "viem";
import type { Card } from "../billing/card.ts";
import type { ConnectorStatus } from "../billing/connector-status.ts";
import type { Schedule } from "../billing/schedule.ts";
import type { Session } from "../billing/session.ts";
import type { Vehicle } from "../billing/vehicle.ts";
import type { RequestStatus } from "./admission-requests.ts";
import type { BulkStatus } from "./bulk-runs.ts";

/** SQLite has no booleans. */
export type Flag = 0 | 1;

/** Times are Unix milliseconds. Amounts are decimal text, as neither database has a 256-bit integer. */
export interface Tables {
  meta: { name: string; value: string };

  stations: {
    id: string;
    key: Hex;
    name: string;
    timeZone: string;
    loginName: string | null;
    passwordHash: string | null;
    securityProfile: 1 | 2 | 3;
    certificateFingerprint: string | null;
    assumeOcpp16: Flag;
    /** JSON: a list of `RegisteredKey`. */
    meterKeys: string;
    ocppVersion: string | null;
    /** JSON: what the charger said of itself at boot. */
    boot: string | null;
    /** Null until the charger has been configured. */
    cutOffBlind: Flag | null;
    /** Passwords that the charger may have taken on, parted by spaces. Each is as good as the saved one. */
    pendingPasswordHashes: string | null;
    hidesPrice: Flag | null;
    /** The tariff whose price the charger has been given since it booted. */
    shownTariffId: number | null;
    /** The owner when these settings were first made. */
    setUpBy: Address | null;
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
    status: RequestStatus;
    reason: string | null;
    createdAtMs: number;
    decidedAtMs: number | null;
  };
  connectors: { stationId: string; connectorId: number; status: ConnectorStatus; changedAtMs: number };
  /** Tokens that charge at the owner's cost: that of an owner's start, or a card of the local list. */
  passes: {
    stationId: string;
    token: string;
    owner: Address;
    kind: "start" | "list";
    blocked: Flag;
    expiresAtMs: number | null;
  };
  /** What an owner has set, by key in lower case. The value is kept only if the cut-off depends on it. */
  configurationChanges: { stationId: string; key: string; value: string | null; blinds: Flag; needsRestart: Flag };
  bulkRuns: {
    id: string;
    command: string;
    /** JSON, as it was given. Emptied once the run is complete. */
    input: string;
    shownInput: string;
    requestedBy: Address | null;
    byOperator: Flag;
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
    /** Wall time: when it may next be claimed, or its claim doubted. */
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
  /** How a station is wired, if its owner has said. */
  supplies: { stationId: string; phases: number; voltageV: number };
  /** The last that a charger said of a firmware update, or of an upload of its diagnostics. */
  stationProgress: { stationId: string; task: "firmware" | "diagnostics"; status: string; changedAtMs: number };

  sessions: Omit<
    Session,
    "stationName" | "budget" | "cost" | "control" | "usage" | "bill" | "holdReasons" | "decision"
  > & {
    budget: string;
    cost: string;
    control: string;
    usage: string;
    /** Repeats the figure in `usage`, for sums and sorting. */
    energyWh: number;
    /** JSON: a `Tally`. Null unless the session is charging and its next reading may be an ordinary one. */
    tally: string | null;
    bill: string | null;
    holdReasons: string;
    decision: string | null;
  };
  /** Sums of the settled sessions: see `revenue.ts`. */
  revenue: {
    owner: Address;
    stationKey: string;
    spanMs: number;
    startMs: number;
    sessions: number;
    energyWh: number;
    chg: number;
    nanoChg: number;
    attoChg: number;
  };
  messages: {
    id: Generated<number>;
    stationId: string;
    sessionId: string | null;
    transactionId: string | null;
    kind: "start" | "update" | "stop";
    /** Of starts and stops only. */
    fingerprint: string | null;
    receivedAtMs: number;
    message: string;
    raw: string;
  };
  /** Every signed record that a session has shown. They outlive the messages. */
  meterRecords: { fingerprint: string; sessionId: string };

  outbox: {
    id: string;
    kind: string;
    args: string;
    sessionId: string | null;
    account: Address | null;
    status: "waiting" | "sent" | "done" | "failed";
    /** The soonest goes first. */
    urgentAtMs: number;
    createdAtMs: number;
    reverts: number;
    /** The transaction that carries it, in all its attempts. */
    batchId: string | null;
    transactionHash: Hex | null;
    error: string | null;
  };
  /** Every attempt that was signed. The attempts of one batch differ in their fees alone. */
  transactions: {
    hash: Hex;
    batchId: string;
    sender: Address;
    nonce: number;
    kind: string;
    raw: Hex;
    /** Wall time, not business time. */
    signedAtMs: number;
    /** `mined` by its receipt, and `indexed` once its events are stored too. */
    status: "pending" | "mined" | "indexed" | "reverted" | "replaced";
    blockNumber: number | null;
  };

  /** This and the next four tables are a view of the chain. */
  blocks: { number: number; hash: Hex };
  events: {
    blockNumber: number;
    logIndex: number;
    blockTimeMs: number;
    transactionHash: Hex;
    name: string;
    /** The station, deposit or role whose state the event changes. */
    subject: string | null;
    args: string;
  };
  admissions: { key: Hex; owner: Address; ratedPowerW: number; tariffId: number; active: Flag; suspended: Flag };
  tariffs: { id: number; tariff: string };
  deposits: { driver: Address; deposit: string };

  /** By these marks a process learns whether a commit whose reply was lost took effect. PostgreSQL only. */
  writers: { id: string; lastCommit: number };
  /** Which node holds each charger. PostgreSQL only. */
  sockets: {
    stationId: string;
    nodeId: string | null;
    /** Rises with each change of any row. */
    version: number;
    /** The version at which the station was last told to log in again. */
    evictedVersion: number | null;
  };

  cards: Omit<Card, "blocked"> & { blocked: Flag };
  /** The last three are JSON. */
  vehicles: Omit<Vehicle, "smartCharging" | "reported" | "endpoint"> & {
    smartCharging: string;
    reported: string | null;
    endpoint: string | null;
  };
  locations: {
    id: string;
    owner: Address;
    name: string;
    address: string | null;
    latitude: number | null;
    longitude: number | null;
    timeZone: string;
    /** What its stations may draw together. */
    powerLimitW: number | null;
    createdAtMs: number;
  };
  locationStations: { stationId: string; locationId: string };
  /** The columns of the other kind are null. */
  schedules: Omit<Schedule, "enabled"> & {
    enabled: Flag;
    locationId: string | null;
    targetPercent: number | null;
    arrivalPercent: number | null;
    stationId: string | null;
    connectorId: number | null;
    spendingLimit: string | null;
    /** The end of the occurrence that was under way or next when it was saved. */
    endsAtMs: number | null;
  };
  profiles: { address: Address; name: string | null; timeZone: string | null; theme: "system" | "light" | "dark" };
  /** `value` is JSON. */
  sentCertificates: { stationId: string; fingerprint: string; pem: string; sentAtMs: number };
  flagOverrides: { level: "network" | "user" | "station"; target: string; key: string; value: string; setAtMs: number };
  /** This and the next table go by wall time. */
  apiTokens: {
    id: string;
    tokenHash: string;
    /** The token's last characters, by which its holder tells it from others. */
    hint: string;
    address: Address;
    name: string;
    /** Separated by spaces. */
    scopes: string;
    createdAtMs: number;
    expiresAtMs: number | null;
    lastUsedAtMs: number | null;
    revokedAtMs: number | null;
  };
  auditEntries: {
    id: Generated<number>;
    atMs: number;
    credential: "signIn" | "apiToken" | "operatorToken" | "sessionToken" | "plugin";
    address: Address | null;
    tokenId: string | null;
    tokenName: string | null;
    isOperator: Flag;
    action: string;
    summary: string;
    method: string;
    path: string;
    stationId: string | null;
    /** The station's owner at the time. */
    owner: Address | null;
    /** This and the next two are JSON, with secrets masked. */
    request: string | null;
    before: string | null;
    after: string | null;
    outcome: "begun" | "done" | "refused" | "failed";
    status: number | null;
    error: string | null;
    ip: string;
    userAgent: string | null;
  };
  webhooks: {
    id: string;
    subscriber: Address | "operator";
    url: string;
    /** JSON: a list of event types. Null for all. */
    events: string | null;
    /** In the clear, as we sign with it. */
    secret: string;
    oldSecret: string | null;
    oldSecretUntilMs: number | null;
    pausedBecause: "asked" | "gone" | "failing" | null;
    failingSinceMs: number | null;
    lastSequence: number;
    /** The soonest of its deliveries'. */
    dueAtMs: number | null;
    createdAtMs: number;
  };
  webhookDeliveries: {
    webhookId: string;
    sequence: number;
    eventId: string;
    type: string;
    body: string;
    status: "pending" | "delivered" | "failed";
    attempts: number;
    /** Null unless it is pending. */
    dueAtMs: number | null;
    attemptedAtMs: number | null;
    httpStatus: number | null;
    error: string | null;
    createdAtMs: number;
  };
  /** Masked frames, for people to read. No rule depends on them. */
  messageLog: {
    id: Generated<number>;
    stationId: string;
    atMs: number;
    direction: "in" | "out";
    kind: "call" | "result" | "error" | "other";
    action: string | null;
    isRoutine: Flag;
    text: string;
    bytes: number;
    skippedBefore: number;
  };
  challenges: { nonce: string; expiresAtMs: number };
  logins: { tokenHash: string; address: Address; expiresAtMs: number };
}

export type Db = Kysely<Tables>;
