import type { Address, Hex } from "viem";
import { coinDomain, type Deployment } from "../typed-data.ts";
import type { SigningDomain } from "./stablecoin.ts";

/** What a wallet signs to buy CHG: EIP-3009 of the stablecoin, payable `to` the desk. Times are Unix seconds. */
export type Purchase = {
  from: Address;
  to: Address;
  value: bigint;
  validAfter: bigint;
  validBefore: bigint;
  nonce: Hex;
};

/** What a wallet signs to cash out: EIP-2612 of CHG, whose `spender` is the desk. */
export type CashOut = {
  owner: Address;
  spender: Address;
  value: bigint;
  nonce: bigint;
  deadline: bigint;
};

const PURCHASE_FIELDS = [
  { name: "from", type: "address" },
  { name: "to", type: "address" },
  { name: "value", type: "uint256" },
  { name: "validAfter", type: "uint256" },
  { name: "validBefore", type: "uint256" },
  { name: "nonce", type: "bytes32" },
] as const;

const CASH_OUT_FIELDS = [
  { name: "owner", type: "address" },
  { name: "spender", type: "address" },
  { name: "value", type: "uint256" },
  { name: "nonce", type: "uint256" },
  { name: "deadline", type: "uint256" },
] as const;

export function purchaseTypedData(domain: SigningDomain, message: Purchase) {
  const types = { ReceiveWithAuthorization: PURCHASE_FIELDS };
  return { domain, types, primaryType: "ReceiveWithAuthorization", message } as const;
}

export function cashOutTypedData(deployment: Deployment, message: CashOut) {
  const types = { Permit: CASH_OUT_FIELDS };
  return { domain: coinDomain(deployment), types, primaryType: "Permit", message } as const;
}
