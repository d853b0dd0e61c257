import type { Activity, ChargerMessage } from "../domain/metering/charger-message.ts";
import type { Profile } from "../domain/power/profile.ts";
import type { Condition } from "../domain/stations/alert.ts";
import type { ConnectorStatus } from "../domain/stations/connector-status.ts";
import type {
  CertificateStatus,
  CertificateVerdict,
  ContractProof,
  EvCertificate,
  EvCertificateRequest,
  Failure,
  StatusQuery,
} from "./certificates/types.ts";
import type { DataTransfer, DataTransferReply } from "./data-transfer.ts";
import type { Fields } from "./lenient.ts";
import type { Notice } from "./notices.ts";
import type { Call } from "./requests.ts";
import type { OcppVersion } from "./version.ts";

export type Verdict = "accepted" | "invalid" | "blocked" | "expired" | "noCredit";

export interface Authorization {
  verdict: Verdict;
  /** The tag of the family or fleet that this one belongs to. */
  parentToken?: string;
  /** On the contract certificate, if one was shown. */
  certificate?: CertificateVerdict;
}

export interface BootInfo {
  vendor?: string;
  model?: string;
  serialNumber?: string;
  firmwareVersion?: string;
}

/** Totals for a whole transaction, at which the charger stops by itself. Only OCPP 2.1 can carry them. */
export interface Budget {
  /** In the network's currency. */
  maxCost?: number;
  maxEnergyWh?: number;
  maxSeconds?: number;
}

export interface TransactionReply {
  /** Answers the message's token, when it carried one. */
  authorization?: Authorization;
  /** The id that we issue, for a start that carried none. Positive, and fits 31 bits. */
  issuedTransactionId?: number;
  /** What the session has cost so far, or at its stop in all, in the network's currency, for the charger's display. */
  totalCost?: number;
  budget?: Budget;
}

/** What a vehicle has told its charger, by ISO 15118. An AC vehicle gives its current, and a DC one its power. */
export interface ReportedNeeds {
  /** From now. */
  energyWh?: number;
  departureTime?: string;
  maxPowerW?: number;
  maxCurrentA?: number;
  phases?: number;
}

/** A charger's request for a new client certificate. */
export interface CertificateRequest {
  pem: string;
  /** In OCPP 2.1 the certificate names it. */
  requestId?: number;
}

/** What one plug of an outlet says of itself, in OCPP 2.x. */
export interface PlugReport {
  id: number;
  isOccupied: boolean;
  /** A plug that is out of use is neither. */
  isFree: boolean;
}

/**
 * The events that chargers send to the rest of the backend: one event of a station at a time, in order.
 * A reply leaves only once the promise has resolved. A listener may issue commands but must not await them,
 * since a command waits for the reply to a boot or to a socket's first message.
 */
export interface ChargerEvents {
  /** Anyone can cause this, for any station id. */
  loginRefused?(stationId: string, reason: string, address: string | undefined): Promise<void>;
  /** A call has arrived, and is about to be handled, or a known charger is back. `isFirst` once on each socket. */
  heard?(stationId: string, isFirst: boolean): void;
  /** The station's new socket may now be sent commands. */
  connected(stationId: string, version: OcppVersion): Promise<void>;
  /** The station's newest socket has closed. */
  disconnected(stationId: string): Promise<void>;
  booted(stationId: string, info: BootInfo): Promise<"accepted" | "pending">;
  /** Connector 0 stands for the whole station. */
  connectorChanged(
    stationId: string,
    connectorId: number,
    status: ConnectorStatus,
    details: StatusDetails,
  ): Promise<void>;
  conditionReported?(stationId: string, condition: Condition): Promise<void>;
  /** These two come on the node that holds the charger, whoever sent the command, and outside the station's order. */
  startAnswered?(stationId: string, connectorId: number, outcome: CommandOutcome): void;
  stopAnswered?(stationId: string, transactionId: string, outcome: CommandOutcome): void;
  /** Says whether a charging profile will follow. */
  needsReported?(stationId: string, connectorId: number, needs: ReportedNeeds): Promise<boolean>;
  /** Says whether a certificate will follow. */
  certificateRequested?(stationId: string, request: CertificateRequest): Promise<boolean>;
  /** The charger has logged in with a certificate that we issued and it had not used before. */
  certificateUsed?(stationId: string, fingerprint: string): Promise<void>;
  notified(stationId: string, notice: Notice): Promise<void>;
  /** Undefined for a vendor that has no handler. */
  transferred?(transfer: DataTransfer): Promise<DataTransferReply | undefined>;
  authorize(stationId: string, token: string): Promise<Authorization>;
  authorizeContract(stationId: string, emaid: string, proof: ContractProof): Promise<Authorization>;
  /** `checker` is who must be able to check the responder's signature. */
  certificateStatus(
    stationId: string,
    query: StatusQuery,
    checker: "us" | "vehicle",
  ): Promise<CertificateStatus | Failure>;
  evCertificate(stationId: string, request: EvCertificateRequest): Promise<EvCertificate | Failure>;
  /** Resolves once the message and its raw frame are on disk. */
  transaction(stationId: string, message: ChargerMessage, rawFrame: string): Promise<TransactionReply>;
}

/** What a connector's status says besides. */
export interface StatusDetails {
  activity?: Activity;
  /** When the activity began, as the charger wrote it. */
  timestamp?: string;
  plug?: PlugReport;
}

export interface RemoteStart {
  connectorId: number;
  /** At most 20 characters. */
  token: string;
  remoteStartId: number;
  budget?: Budget;
  /** For the transaction that it begins. */
  profile?: Profile;
}

export interface CutOffOptions {
  sampleIntervalSeconds: number;
  /** The values that the owner wants in place of ours, by name in lower case. */
  chosen?: Record<string, string>;
  /** What must not be written: `Name` for any value of a setting, and `Name=value` for one. */
  avoided?: string[];
}

export interface CutOffReadiness {
  /** The settings, by their OCPP names, that are not known to be in effect. */
  refused: string[];
  /** Energy readings may not arrive in time, so a charge may cost more than was paid. */
  blind: boolean;
  /** The names of the settings that were written, or may have been. */
  written: string[];
  /** Each `Name=value` that the charger said no to. */
  rejected: string[];
}

/** `offline` and `busy` (the station's queue is full) mean that nothing was sent; after `noAnswer` it may have been. */
export type CommandOutcome = "accepted" | "rejected" | "offline" | "busy" | "noAnswer";

export type CallReply =
  /** `report` holds the messages of the report that the call asked for. */
  | { kind: "result"; payload: Fields; report: Fields[] }
  | { kind: "error"; code: string; description?: string }
  /** The call breaks the official schema, and was not sent. */
  | { kind: "invalid"; reason: string }
  | { kind: "offline" | "busy" | "noAnswer" };

/** What the rest of the backend asks of chargers, whatever their version. None of these throws. */
export interface Chargers {
  isOnline(stationId: string): boolean;
  start(stationId: string, request: RemoteStart): Promise<CommandOutcome>;
  stop(stationId: string, transactionId: string): Promise<CommandOutcome>;
  /** Sends any call. A charger that does not speak `version` just now counts as offline. */
  call(stationId: string, version: OcppVersion, call: Call): Promise<CallReply>;
  /** Configures what stopping a charge in time depends on. Starts and stops are sent before it. */
  prepareCutOff(stationId: string, options: CutOffOptions): Promise<CutOffReadiness>;
}
