import type { CertificateId } from "../../ocpp/certificates/types.ts";
import type { Fields } from "../../ocpp/lenient.ts";
import type { Flow, Reading } from "./charge.ts";
import type { Message } from "./link.ts";

type OutletState = "empty" | "pluggedIn" | Flow | "finishing" | "reserved" | "unavailable" | "faulted";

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

export interface StoredCertificate {
  certificateType: string;
  certificateHashData: CertificateId;
}

/** How one family of OCPP versions writes a charger's messages and answers, and reads the replies. */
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
  /** The setting that turns samples off when it is 0. */
  sampleIntervalKey: string;
  /** The statuses that refuse an unlock. Without `whileCharging`, the unlock ends the charge. */
  unlockRefusals: { unknownConnector: string; whileCharging?: string };
  /** A profile with the same purpose, connector and stack level as another replaces it. Otherwise it is rejected. */
  replacesCollidingProfile: boolean;
  sessionProfileNeedsTransactionId: boolean;
  firmwareAnswer: object;
  listVersionAnswer(listVersion: number): object;
  certificatesAnswer(found: StoredCertificate[]): object;
  compositeAnswer(connectorId: number, scheduleStart: string, schedule: Fields): object;
}

export const PRODUCT = { vendor: "ChargeCoin", model: "Virtual charger" };

export function isoTime(atMs: number): string {
  return new Date(atMs).toISOString();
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
