import { type Receipt, writeReceipt } from "../../contract/receipts/receipt.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { Problem } from "../../platform/problem.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { Db } from "../../store/schema.ts";

/** Needs none of the charger's messages. The owner's copy lacks the meter's records, which may name the card. */
export async function receiptOf(db: Db, session: Session, reader: "driver" | "owner"): Promise<Receipt> {
  const { status, evidence, signedRecords, bill, usage, tariffId, owner, endTransactionHash, closedAtMs } = session;
  if (status !== "settled" || !bill || !owner || !endTransactionHash || closedAtMs === null) {
    throw new Problem("conflict", "notSettled", `Only a settled session has a receipt, and this one is ${status}.`);
  }
  if (!evidence) {
    throw new Problem(
      "notFound",
      "noEvidence",
      "This session is known from the chain alone, and has no evidence here.",
    );
  }
  const tariff = await getTariff(db, tariffId);
  return writeReceipt(
    {
      transactionHash: endTransactionHash,
      settledAtMs: closedAtMs,
      stationOwner: owner,
      tariffId,
      tariff,
      usage,
      bill,
    },
    JSON.parse(evidence),
    signedRecords && reader === "driver" ? JSON.parse(signedRecords) : null,
  );
}
