import type { ChargerMessage } from "../billing/charger-message.ts";

export type OcppVersion = "1.6" | "2.0.1" | "2.1";

export type ConnectorStatus = "available" | "preparing" | "occupied" | "reserved" | "unavailable" | "faulted";

export type Verdict = "accepted" | "invalid" | "blocked" | "expired" | "noCredit";

export interface Authorization {
  verdict: Verdict;
  /** The tag of the family or fleet that this one belongs to. */
  parentToken?: string;
}

export interface BootInfo {
  vendor?: string;
  model?: string;
  serialNumber?: string;
  firmwareVersion?: string;
}

export interface TransactionReply {
  /** Answers the message's token, when it carried one. */
  authorization?: Authorization;
  /** The id that we issue, for a start that carried none. Positive, and fits 31 bits. */
  issuedTransactionId?: number;
  /** What the session has cost, in CHG, for the charger's display. */
  finalCost?: number;
}

/** What the rest of the backend hears from chargers. A reply leaves only once the promise has resolved. */
export interface ChargerEvents {
  /** The station's first message on a new socket has been answered: it may now be sent commands. */
  connected(stationId: string, version: OcppVersion): Promise<void>;
  /** The station's newest socket has closed. */
  disconnected(stationId: string): Promise<void>;
  booted(stationId: string, info: BootInfo): Promise<void>;
  /** Connector 0 stands for the whole station. */
  connectorChanged(stationId: string, connectorId: number, status: ConnectorStatus): Promise<void>;
  authorize(stationId: string, token: string): Promise<Authorization>;
  /** Resolves once the message and its raw frame are on disk. */
  transaction(stationId: string, message: ChargerMessage, rawFrame: string): Promise<TransactionReply>;
}

export interface RemoteStart {
  connectorId: number;
  /** At most 20 characters. */
  token: string;
  remoteStartId: number;
}

/** `offline` and `busy` (the station's queue is full) mean that nothing was sent; after `noAnswer` it may have been. */
export type CommandOutcome = "accepted" | "rejected" | "offline" | "busy" | "noAnswer";

/** What the rest of the backend asks of chargers, whatever their version. None of these throws. */
export interface Chargers {
  isOnline(stationId: string): boolean;
  start(stationId: string, request: RemoteStart): Promise<CommandOutcome>;
  stop(stationId: string, transactionId: string): Promise<CommandOutcome>;
}
