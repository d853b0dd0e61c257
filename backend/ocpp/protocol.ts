import type { Logger } from "pino";
import type { ConnectorStatus } from "../domain/stations/connector-status.ts";
import type { Clock } from "../domain/time/clock.ts";
import type { Budget, ChargerEvents, RemoteStart } from "./events.ts";
import type {
  Certificates,
  Configuration,
  Control,
  Display,
  LocalList,
  Maintenance,
  SmartCharging,
} from "./features.ts";
import type { Fields } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import type { Call, NetworkProfile } from "./requests.ts";
import type { OcppVersion } from "./version.ts";

/** What all connections share. */
export interface ConnectionServices {
  events: ChargerEvents;
  clock: Clock;
  logger: Logger;
  limits: ConnectionLimits;
}

/** What a protocol remembers for the life of a socket. Each member is made on first use. */
export interface SocketState {
  wasHeard?: boolean;
  /** Present while its boot is pending: the messages that we have triggered since. */
  pending?: { triggered: Set<string> };
  /** By EVSE: the budget of a remote start, until its transaction shows up. */
  budgets?: Map<number, { remoteStartId: number; budget: Budget }>;
  /** By request id: the listener for the next message of a report. */
  reports?: Map<number, (part: Fields, bytes: number) => void>;
  /** By EVSE, then by connector. */
  plugs?: ConnectorStatus[][];
}

export interface CallContext extends ConnectionServices {
  stationId: string;
  version: OcppVersion;
  rawFrame: string;
  state: SocketState;
}

/** Gives the payload of the result. */
export type Handler = (payload: Fields, context: CallContext) => object | Promise<object>;

/** Thrown by a handler that cannot answer a payload: the charger gets the version's format error. */
export class PayloadError extends Error {}

/** All that differs between OCPP versions. What a version cannot do is absent, or gives no call. */
export interface Protocol {
  version: OcppVersion;
  routes: ReadonlyMap<string, Handler>;
  /** The actions whose frames are kept even when they cannot be read. */
  transactionActions: readonly string[];
  /** Message types beyond call, result and error. None is answered. */
  extraTypes: readonly number[];
  errorCodes: { badFrame: string; badPayload: string };
  remoteStart(request: RemoteStart, state: SocketState): Call | undefined;
  remoteStop(transactionId: string): Call | undefined;
  /** Asks whether a transaction runs. It is `over` only if the charger also has nothing more to send of it. */
  transactionStatus?: { request(transactionId: string): Call; read(answer: Fields): "over" | "goesOn" | undefined };
  control: Control;
  maintenance: Maintenance;
  localList: LocalList;
  configuration: Configuration;
  smartCharging: SmartCharging;
  certificates: Certificates;
  display?: Display;
  setNetworkProfile?(profile: NetworkProfile): Call;
}
