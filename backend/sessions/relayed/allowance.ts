import type { Address } from "viem";
import { encodeCalls, type RelayedCall } from "../../contract/calls.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { Problem } from "../../platform/problem.ts";
import { findAccountItems } from "../../store/chain/outbox.ts";
import type { Db } from "../../store/schema.ts";
import { findUnusedOrders } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";
import { relay } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { checkGas } from "./gas.ts";

type AccountCall = Exclude<RelayedCall, { kind: "start" | "stop" | "settleDeposit" | "reclaim" }>;

const MAX_PER_DAY = 10;
/** A driver may buy for each charge. */
const MAX_PURCHASES_PER_DAY = 30;
/** A fleet starts many charges at once, before any of them has drawn energy. */
const OPEN_PER_ABANDONED = 5;
const NAMES: Record<AccountCall["kind"], string> = {
  claim: "claims",
  topUp: "top-ups",
  withdraw: "withdrawals",
  createTariff: "new tariffs",
  createWallet: "tries at creating a wallet",
  buy: "purchases",
  cashOut: "cash-outs",
};

export const OWN_WALLET = "Try later, or send it from your own wallet.";

/** Relays a call that an account could send itself, within its daily allowance. Returns the outbox item's id. */
export async function relayWithinAllowance(
  oracle: Oracle,
  tx: Tx,
  account: Address,
  call: AccountCall,
  urgentAtMs: number,
): Promise<string> {
  const recent = await findAccountItems(tx.db, account, call.kind, oracle.clock.nowMs() - DAY_MS);
  const isSame = (other: RelayedCall): boolean => encodeCalls([other]) === encodeCalls([call]);
  const underWay = recent.find((item) => (item.status === "waiting" || item.status === "sent") && isSame(item.call));
  if (underWay) return underWay.id;

  await checkAllowance(oracle, tx.db, account, call.kind);
  return relay(oracle, tx, { call, account, urgentAtMs });
}

/** Throws if we would not pay the gas for one more such call of this account. */
export async function checkAllowance(
  { clock }: Oracle,
  db: Db,
  account: Address,
  kind: AccountCall["kind"],
): Promise<void> {
  await checkGas(db);
  const most = kind === "buy" ? MAX_PURCHASES_PER_DAY : MAX_PER_DAY;
  if ((await findAccountItems(db, account, kind, clock.nowMs() - DAY_MS)).length < most) return;
  throw new Problem("tooOften", "allowanceUsed", `We pay the gas for ${most} ${NAMES[kind]} a day. ${OWN_WALLET}`);
}

/** Refuses an order that we could not pay the gas of, or whose driver has left too many unused. */
export async function checkStartAllowance(
  { clock, maxAbandonedStarts }: Oracle,
  db: Db,
  driver: Address,
): Promise<void> {
  await checkGas(db);
  const unused = await findUnusedOrders(db, driver, clock.nowMs() - DAY_MS);
  const abandoned = unused.filter(({ endedAtMs }) => endedAtMs !== null);
  if (abandoned.length < maxAbandonedStarts && unused.length < OPEN_PER_ABANDONED * maxAbandonedStarts) return;
  const cause = `This wallet has drawn no energy under ${unused.length} orders in the last day.`;
  throw new Problem("tooOften", "allowanceUsed", `${cause} ${OWN_WALLET}`);
}
