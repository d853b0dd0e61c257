import type { Address } from "viem";
import type { Commitments, Deposit } from "../../domain/pricing/deposit.ts";
import { getDeposit } from "../../store/chain/deposits.ts";
import { findUnindexedItems } from "../../store/chain/outbox.ts";
import type { Db } from "../../store/schema.ts";
import { findOpenOnDeposit } from "../../store/sessions/sessions.ts";

/** A deposit and what is promised of it, from local state alone. Read it in a write job to rely on it. */
export async function readFunds(db: Db, driver: Address): Promise<{ deposit: Deposit; commitments: Commitments }> {
  const [open, items, deposit] = await Promise.all([
    findOpenOnDeposit(db, driver),
    findUnindexedItems(db, driver, "withdraw"),
    getDeposit(db, driver),
  ]);
  const reserved = open.map(({ status, cost, budget }) => BigInt(status === "settling" ? cost : budget));
  const withdrawals = items.flatMap(({ call }) => (call.kind === "withdraw" ? call.change : []));
  return { deposit, commitments: { reserved, withdrawals } };
}
