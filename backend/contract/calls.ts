import { type Address, encodeFunctionData, type Hex } from "viem";
import type { Tariff, Usage } from "../domain/pricing/tariff.ts";
import { chargeCoinAbi as abi } from "./abi.generated.ts";
import { type DeskCall, deskOf, encodeCashOut, encodePurchase } from "./desk/calls.ts";
import { WALLET_GAS } from "./limits.ts";
import type { DepositChange, Order } from "./typed-data.ts";

/** What the oracle's key sends. Sending one again is safe: what moves money takes effect only once. */
export type RelayedCall =
  | { kind: "start"; order: Order; signature: Hex; isContractWallet: boolean }
  | { kind: "stop"; sessionId: Hex; stationId: Hex; usage: Usage; evidenceHash: Hex }
  | {
      kind: "settleDeposit";
      driver: Address;
      number: bigint;
      stationId: Hex;
      startedAt: number;
      usage: Usage;
      evidenceHash: Hex;
    }
  | { kind: "topUp" | "withdraw"; change: DepositChange; signature: Hex; isContractWallet: boolean }
  | { kind: "reclaim"; sessionId: Hex }
  | { kind: "claim"; account: Address }
  | { kind: "createTariff"; tariff: Tariff }
  | { kind: "createWallet"; factory: Address; data: Hex }
  | DeskCall;

export function isDeskCall(call: RelayedCall): call is DeskCall {
  return call.kind === "buy" || call.kind === "cashOut";
}

/** The contract that a call goes to. */
export function targetOf(call: RelayedCall, contract: Address): Address {
  if (call.kind === "createWallet") return call.factory;
  return isDeskCall(call) ? deskOf(call) : contract;
}

/** Whether several calls of this kind can share a transaction. */
export function isBatched(kind: string): boolean {
  return kind === "start" || kind === "stop" || kind === "settleDeposit";
}

/**
 * Gas beyond the estimate: for the two storage slots that a claim may just have emptied, or a wallet that now uses more.
 * @param slotGas What the chain asks for a new slot.
 */
export function gasReserve(call: RelayedCall, slotGas: bigint): bigint {
  return 2n * slotGas + ("isContractWallet" in call && call.isContractWallet ? WALLET_GAS : 0n);
}

/** An upper bound on the gas of one call in a batch, and the most that we pay for a wallet. */
export function gasBound(call: RelayedCall, slotGas: bigint): bigint {
  if (call.kind === "createWallet") return 45n * slotGas;
  return 100_000n + 7n * slotGas + gasReserve(call, slotGas);
}

/** What a settlement takes at most, when it goes alone. */
export function settlementLoad(slotGas: bigint): { gas: bigint; dataBytes: number } {
  return { gas: 62_000n + 4n * slotGas, dataBytes: 320 };
}

/** The calldata for calls of one kind; for a kind that is not batched, one call. */
export function encodeCalls(calls: [RelayedCall, ...RelayedCall[]]): Hex {
  const [call] = calls;
  switch (call.kind) {
    case "start":
      return encodeFunctionData({ abi, functionName: "startChargingBatch", args: [ofSameKind(call, calls)] });
    case "stop":
      return encodeFunctionData({ abi, functionName: "stopChargingBatch", args: [ofSameKind(call, calls)] });
    case "settleDeposit":
      return encodeFunctionData({ abi, functionName: "settleDepositBatch", args: [ofSameKind(call, calls)] });
    case "topUp":
      return encodeFunctionData({ abi, functionName: "topUpDeposit", args: [call.change, call.signature] });
    case "withdraw":
      return encodeFunctionData({ abi, functionName: "requestWithdrawal", args: [call.change, call.signature] });
    case "reclaim":
      return encodeFunctionData({ abi, functionName: "reclaim", args: [call.sessionId] });
    case "claim":
      return encodeFunctionData({ abi, functionName: "claim", args: [call.account] });
    case "createTariff":
      return encodeFunctionData({ abi, functionName: "createTariff", args: [call.tariff] });
    case "createWallet":
      return call.data;
    case "buy":
      return encodePurchase(call.purchase, call.signature);
    case "cashOut":
      return encodeCashOut(call.cashOut, call.signature);
  }
}

function ofSameKind<Kind extends RelayedCall>(first: Kind, calls: RelayedCall[]): Kind[] {
  return calls.filter((call): call is Kind => call.kind === first.kind);
}
