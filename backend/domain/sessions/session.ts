import type { Address, Hex } from "viem";
import type { Usage } from "../pricing/tariff.ts";
import type { Control } from "./control.ts";

export const SESSION_STATUSES = [
  "authorizing",
  "starting",
  "charging",
  "held",
  "settling",
  "settled",
  "cancelled",
  "expired",
  "unfunded",
] as const;

export type SessionStatus = (typeof SESSION_STATUSES)[number];

/** Why a session is held. Metering finds most of these; the chain and the meter's signatures add their own. */
export interface HoldReason {
  code: string;
  detail: string;
}

/** How a held session was resolved. */
export interface Decision {
  action: "accept" | "change" | "waive";
  by: "operator" | "timeout";
  atMs: number;
  note?: string;
}

/** Where the money went, as the chain says. */
export interface Bill {
  cost: bigint;
  refund: bigint;
  shortfall: bigint;
  driverReward: bigint;
  stationReward: bigint;
}

/** What a vehicle has told its charger that it needs, by ISO 15118. */
export interface ChargingNeeds {
  /** Counted from the session's start. */
  energyWh?: number;
  departureAtMs?: number;
  maxPowerW?: number;
}

export interface Session {
  id: string;
  /** What chargers know it by: the transaction id in OCPP 1.6, the remote start id in 2.x. */
  number: number;
  /** The contract's id for it. Null if it will never be reported to the contract. */
  key: Hex | null;
  funding: "prepayment" | "deposit" | "none";
  status: SessionStatus;
  driver: Address | null;
  owner: Address | null;
  stationKey: Hex;
  /** Null when someone paid for a station that has never been connected here. */
  stationId: string | null;
  /** What the station is called now. It is stored with the station. */
  stationName: string | null;
  connectorId: number;
  tariffId: number;
  ratedPowerW: number;
  timeZone: string;
  /** The prepayment, or the part of a deposit that is set aside for this session. */
  budget: bigint;
  /** The id tag that the charger knows it by, in upper case. */
  token: string | null;
  /** The card that began it. */
  cardId: string | null;
  /** This and its name outlive the vehicle. */
  vehicleId: string | null;
  vehicleName: string | null;
  /** The hash of the bearer token that lets a driver watch and stop it. */
  accessHash: string | null;
  transactionId: string | null;
  /** What the station's owner called the start that began it. */
  reference: string | null;
  needs: ChargingNeeds | null;
  createdAtMs: number;
  authorizedAtMs: number | null;
  expiresAtMs: number | null;
  startedAtMs: number | null;
  /** Null while a charger may still be running it. */
  endedAtMs: number | null;
  /** When the chain settled or reclaimed it. */
  closedAtMs: number | null;
  /** When the timer must next advance it. */
  dueAtMs: number | null;
  control: Control;
  /** Running, then proposed, then reported. */
  usage: Usage;
  powerW: number | null;
  stateOfChargePercent: number | null;
  /** The price of `usage` within the budget, until the chain's own figure replaces it. */
  cost: bigint;
  /** The price of what was left out of the report, to keep a deposit's session within its budget. */
  unpaid: bigint;
  bill: Bill | null;
  holdReasons: HoldReason[];
  decision: Decision | null;
  /** The canonical text whose hash the settlement carries. */
  evidence: string | null;
  /** The canonical text of the meter's records, whose hash the evidence holds. */
  signedRecords: string | null;
  /** JSON: the station's meter keys as they were when it began. */
  meterKeys: string;
  /** Why it never started, or why nothing was paid for it. */
  cancelReason: string | null;
  startTransactionHash: Hex | null;
  endTransactionHash: Hex | null;
}

/** Who pays, as the API shows it. */
export function fundingOf({ funding, control }: Session): Session["funding"] | "owner" {
  return control.isGift ? "owner" : funding;
}

/** The part of its price that its driver did not have to pay. Null until the chain has closed it. */
export function shortfallOf({ bill, unpaid }: Session): bigint | null {
  return bill && bill.shortfall + unpaid;
}

export function sessionKeyOf({ id, key }: Session): Hex {
  if (!key) throw new Error(`session ${id} is unknown to the contract`);
  return key;
}
