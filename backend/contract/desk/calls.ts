import { type Address, encodeFunctionData, type Hex, type PublicClient, parseSignature } from "viem";
import { createRangeReader } from "../read-in-ranges.ts";
import { chargeDeskAbi as abi } from "./abi.generated.ts";
import { stablecoinAbi } from "./stablecoin.ts";
import type { CashOut, Purchase } from "./typed-data.ts";

/** A signed request to the desk. `fromBlock` is the first block in which it can have taken effect. */
export type DeskCall = { signature: Hex; fromBlock: number } & (
  | { kind: "buy"; purchase: Purchase; stablecoin: Address; isContractWallet: boolean }
  | { kind: "cashOut"; cashOut: CashOut }
);

/** A signature lasts ten minutes, which are 300 blocks of two seconds. The bound keeps settlements from waiting. */
const SEARCHED_BLOCKS = 300;

export function deskOf(call: DeskCall): Address {
  return call.kind === "buy" ? call.purchase.to : call.cashOut.spender;
}

export function encodePurchase(purchase: Purchase, signature: Hex): Hex {
  return encodeFunctionData({ abi, functionName: "buyWithAuthorization", args: [purchase, signature] });
}

export function encodeCashOut(cashOut: CashOut, signature: Hex): Hex {
  const { r, s, yParity = 0 } = parseSignature(signature);
  return encodeFunctionData({ abi, functionName: "cashOutWithPermit", args: [{ ...cashOut, r, s, v: 27 + yParity }] });
}

/** Anyone may send a signature that they have seen, with the same result. This finds the transaction that did. */
export async function findSentByOther(client: PublicClient, call: DeskCall): Promise<Hex | undefined> {
  async function readLogs(from: number, to: number): Promise<{ transactionHash: Hex }[]> {
    const range = { fromBlock: BigInt(from), toBlock: BigInt(to) };
    if (call.kind === "buy") {
      const args = { authorizer: call.purchase.from, nonce: call.purchase.nonce };
      const event = { address: call.stablecoin, abi: stablecoinAbi, eventName: "AuthorizationUsed", args } as const;
      return client.getContractEvents({ ...event, ...range });
    }
    const { owner, spender, value } = call.cashOut;
    const event = { address: spender, abi, eventName: "CashedOut", args: { wallet: owner } } as const;
    return (await client.getContractEvents({ ...event, ...range })).filter(({ args }) => args.chg === value);
  }
  const last = Math.min(Number(await client.getBlockNumber()), call.fromBlock + SEARCHED_BLOCKS);
  return (await createRangeReader(readLogs).readAll(call.fromBlock, last))[0]?.transactionHash;
}
