import type { Fields } from "../../ocpp/lenient.ts";
import type { Flow, Reading } from "./charge.ts";
import type { Message, Reaction } from "./link.ts";

type OutletState = "empty" | "pluggedIn" | Flow | "reserved" | "unavailable";

export type StopCause = "done" | "limit" | "remote" | "card" | "unplugged" | "refused" | "powerLoss" | "restart";

export interface Transaction {
  connectorId: number;
  token: string;
  /** Absent after a tap. */
  remote?: { startId?: number };
  /** The token is an eMAID. */
  isContract?: boolean;
  /** Given by the dialect: at once in OCPP 2.x, with the start's answer in 1.6. */
  id?: string;
  opening: Reading;
  sentEvents: number;
  onLimit(maxEnergyWh?: number, maxSeconds?: number): void;
}

/** What commands may do to the charger. Each gives the deed, to be done after the answer, or nothing to refuse. */
export interface Controls {
  start(connectorId: number | undefined, token: string | undefined, startId?: number): (() => void) | undefined;
  stop(transactionId: string | undefined): (() => void) | undefined;
}

/** How one family of OCPP versions words what a charger says and hears. */
export interface Dialect {
  boot(serialNumber: string, firmwareVersion?: string): Message;
  status(connectorId: number, state: OutletState, atMs: number): Message;
  /** Only OCPP 2.x can carry a contract's chain. */
  authorize(token: string, contractChain?: string): Message;
  /** Reads the answer to an authorisation or a start. */
  isAccepted(result: Fields): boolean;
  start(transaction: Transaction, reading: Reading): Message;
  sample(transaction: Transaction, reading: Reading): Message;
  /** A new power, with the flow if that has changed too. */
  change(transaction: Transaction, reading: Reading, flow: Flow | undefined): Message[];
  stop(transaction: Transaction, reading: Reading, cause: StopCause, signedRecord?: string): Message;
  obey(action: string, payload: Fields, controls: Controls): Reaction | undefined;
}

export const PRODUCT = { vendor: "ChargeCoin", model: "Virtual charger" };

export function isoTime(atMs: number): string {
  return new Date(atMs).toISOString();
}

export function acceptIfPossible(deed: (() => void) | undefined): Reaction {
  return { result: { status: deed ? "Accepted" : "Rejected" }, afterwards: deed };
}

type Measurement =
  | { measurand: "Energy.Active.Import.Register"; unit: "Wh"; value: number }
  | { measurand: "Power.Active.Import"; unit: "W"; value: number }
  | { measurand: "SoC"; unit: "Percent"; value: number };

export function measurements({ registerWh, powerW, stateOfChargePercent }: Reading): Measurement[] {
  const all: Measurement[] = [
    { measurand: "Energy.Active.Import.Register", unit: "Wh", value: registerWh },
    { measurand: "Power.Active.Import", unit: "W", value: powerW },
  ];
  if (stateOfChargePercent !== undefined) all.push({ measurand: "SoC", unit: "Percent", value: stateOfChargePercent });
  return all;
}
