import type { Address } from "viem";
import type { Commitments, Deposit } from "../../domain/pricing/deposit.ts";
import { getDeposit } from "../../store/chain/deposits.ts";
import { findUnindexedItems } from "../../store/chain/outbox.ts";
import type { Db } from "../../store/schema.ts";
import { findDriverSessions } from "../../store/sessions/sessions.ts";

/** A deposit and what is promised of it, from local state alone. Read it in a write job to rely on it. */
export async function readFunds(db: Db, driver: Address): Promise<{ deposit: Deposit; commitments: Commitments }> {
  const open = await findDriverSessions(db, driver, ["starting", "charging", "held", "settling"]);
  const reserved = open
    .filter(({ funding }) => funding === "deposit")
    .map(({ status, cost, budget }) => (status === "settling" ? cost : budget));
  const items = await findUnindexedItems(db, driver, "withdraw");
  const withdrawals = items.flatMap(({ call }) => (call.kind === "withdraw" ? call.change : []));
  return { deposit: await getDeposit(db, driver), commitments: { reserved, withdrawals } };
}
