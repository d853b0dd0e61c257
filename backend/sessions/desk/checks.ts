import { isDeepStrictEqual } from "node:util";
import { type Address, encodeFunctionData, erc20Abi } from "viem";
import { chargeCoinAbi } from "../../contract/abi.generated.ts";
import { encodeCalls, type RelayedCall, targetOf } from "../../contract/calls.ts";
import type { DeskCall } from "../../contract/desk/calls.ts";
import type { Desk } from "../../contract/desk/desk.ts";
import type { CashOut, Purchase } from "../../contract/desk/typed-data.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { Problem } from "../../platform/problem.ts";
import { findAccountItems, findUnindexedItems } from "../../store/chain/outbox.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import type { Oracle } from "../oracle.ts";
import { checkAllowance, relayWithinAllowance } from "../relayed/allowance.ts";
import { dryRunCall, SIGN_WITHIN_SECONDS } from "../relayed/preflight.ts";

const NAMES = { buy: "purchase", cashOut: "cash-out" };

export function requireDesk({ deployment: { desk } }: Oracle): Desk {
  if (desk) return desk;
  throw new Problem("notFound", "noDesk", "This network has no desk, so CHG cannot be bought or cashed out here.");
}

/** The desk that a signed message names must be ours, as we pay for a call of it. */
export function requireSameDesk(oracle: Oracle, named: Address): Desk {
  const desk = requireDesk(oracle);
  if (named === desk.address) return desk;
  throw new Problem("invalid", "invalidRequest", `The message must name this network's desk, ${desk.address}.`);
}

export function signByTime({ clock }: Oracle): bigint {
  return BigInt(Math.floor(clock.nowMs() / 1000) + SIGN_WITHIN_SECONDS);
}

/** Throws whatever would keep the wallet from trading now, so that it signs nothing in vain. */
export async function checkCanTrade(
  oracle: Oracle,
  desk: Desk,
  wallet: Address,
  kind: DeskCall["kind"],
): Promise<void> {
  const { client, deployment, store } = oracle;
  await checkNoneUnderWay(store.db, wallet, kind);
  await checkAllowance(oracle, store.db, wallet, kind);
  // A transfer of nothing fails if the stablecoin is paused, or either side is blocked.
  const data = encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [wallet, 0n] });
  const [isPaused] = await Promise.all([
    client.readContract({ address: deployment.contract, abi: chargeCoinAbi, functionName: "paused" }),
    dryRunCall(oracle, { account: desk.address, to: desk.stablecoin.address, data }),
  ]);
  if (!isPaused) return;
  throw new Problem(
    "conflict",
    "enforcedPause",
    "CHG is paused, so it cannot be bought or cashed out until that ends.",
  );
}

/** Someone who tries again after a lost answer must not pay twice. The same request again is no second one. */
async function checkNoneUnderWay(db: Db, wallet: Address, kind: DeskCall["kind"], own?: DeskCall): Promise<void> {
  const underWay = await findUnindexedItems(db, wallet, kind);
  if (underWay.every(({ call }) => own && encodeCalls([call]) === encodeCalls([own]))) return;
  throw new Problem("conflict", "deskBusy", `This wallet's last ${NAMES[kind]} is still on its way. Wait for it.`);
}

/** The outbox item of a request that we have taken already, for someone who never got our answer. */
export async function findRelayed(
  { store, clock }: Oracle,
  wallet: Address,
  kind: DeskCall["kind"],
  message: Purchase | CashOut,
): Promise<string | undefined> {
  const items = await findAccountItems(store.db, wallet, kind, clock.nowMs() - DAY_MS);
  const signed = (call: RelayedCall) => (call.kind === "buy" ? call.purchase : call.kind === "cashOut" && call.cashOut);
  return items.find(({ status, call }) => status !== "failed" && isDeepStrictEqual(signed(call), message))?.id;
}

/** Relays a call that the desk would take, and returns the outbox item's id. */
export async function relayToDesk(oracle: Oracle, wallet: Address, call: DeskCall): Promise<string> {
  const { store, clock, deployment, address } = oracle;
  await dryRunCall(oracle, { account: address, to: targetOf(call, deployment.contract), data: encodeCalls([call]) });
  return store.write(
    async (tx) => {
      await checkNoneUnderWay(tx.db, wallet, call.kind, call);
      return relayWithinAllowance(oracle, tx, wallet, call, clock.nowMs() + SIGN_WITHIN_SECONDS * 1000);
    },
    { guard: guards.wallet(wallet) },
  );
}
