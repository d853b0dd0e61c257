import type { Address } from "viem";
import type { Call } from "../contract/calls.ts";
import { Problem } from "../runtime/problem.ts";
import { findAccountItems } from "../store/outbox.ts";
import type { Tx } from "../store/store.ts";
import type { Oracle } from "./oracle.ts";
import { relay } from "./save.ts";

type Favour = Extract<Call, { account: Address } | { change: object }>;

const DAY_MS = 24 * 3600_000;
const MAX_PER_DAY = 10;
const NAMES: Record<Favour["kind"], string> = { claim: "claims", topUp: "top-ups", withdraw: "withdrawals" };

export const OWN_WALLET = "Try later, or send it from your own wallet.";

/** Relays a call that an account could send itself, within its daily allowance. Returns the outbox item's id. */
export async function relayFavour(
  oracle: Oracle,
  tx: Tx,
  account: Address,
  call: Favour,
  urgentAtMs: number,
): Promise<string> {
  const recent = await findAccountItems(tx.db, account, call.kind, oracle.clock.nowMs() - DAY_MS);
  const isSame = (other: Call): boolean =>
    "signature" in call ? "signature" in other && other.signature === call.signature : true;
  const underWay = recent.find((item) => (item.status === "waiting" || item.status === "sent") && isSame(item.call));
  if (underWay) return underWay.id;

  if (recent.length >= MAX_PER_DAY) {
    throw new Problem(
      "tooOften",
      "allowanceUsed",
      `We pay the gas for ${MAX_PER_DAY} ${NAMES[call.kind]} a day. ${OWN_WALLET}`,
    );
  }
  return relay(oracle, tx, { call, account, urgentAtMs });
}
