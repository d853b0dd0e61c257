import type { Address, Hex } from "viem";
import type { Desk } from "./desk/desk.ts";

/** Where a ChargeCoin contract lives. */
export interface Deployment {
  chainId: number;
  contract: Address;
  /** Where CHG is bought and cashed out, if anywhere. */
  desk?: Desk;
}

/** What a driver signs to start a prepaid session. `expiry` and `deadline` are Unix seconds. */
export type Order = {
  driver: Address;
  stationId: Hex;
  connectorId: number;
  tariffId: number;
  prepayment: bigint;
  expiry: number;
  deadline: number;
  nonce: bigint;
};

/** What a driver signs to top up a deposit or withdraw from it. */
export type DepositChange = {
  driver: Address;
  amount: bigint;
  sessionCap: bigint;
  dailyCap: bigint;
  deadline: number;
  nonce: bigint;
};

const ORDER_FIELDS = [
  { name: "driver", type: "address" },
  { name: "stationId", type: "bytes32" },
  { name: "connectorId", type: "uint32" },
  { name: "tariffId", type: "uint32" },
  { name: "prepayment", type: "uint96" },
  { name: "expiry", type: "uint32" },
  { name: "deadline", type: "uint32" },
  { name: "nonce", type: "uint64" },
] as const;

const DEPOSIT_CHANGE_FIELDS = [
  { name: "driver", type: "address" },
  { name: "amount", type: "uint80" },
  { name: "sessionCap", type: "uint80" },
  { name: "dailyCap", type: "uint80" },
  { name: "deadline", type: "uint32" },
  { name: "nonce", type: "uint64" },
] as const;

export function coinDomain({ chainId, contract }: Deployment) {
  return { name: "Charge Coin", version: "1", chainId, verifyingContract: contract } as const;
}

export function orderTypedData(deployment: Deployment, message: Order) {
  return { domain: coinDomain(deployment), types: { Order: ORDER_FIELDS }, primaryType: "Order", message } as const;
}

export function topUpTypedData(deployment: Deployment, message: DepositChange) {
  const types = { TopUp: DEPOSIT_CHANGE_FIELDS };
  return { domain: coinDomain(deployment), types, primaryType: "TopUp", message } as const;
}

export function withdrawalTypedData(deployment: Deployment, message: DepositChange) {
  const types = { Withdrawal: DEPOSIT_CHANGE_FIELDS };
  return { domain: coinDomain(deployment), types, primaryType: "Withdrawal", message } as const;
}
