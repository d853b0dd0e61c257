import { once } from "node:events";
import { text } from "node:stream/consumers";
import { zeroHash } from "viem";
import { getReceipt, verifyReceipt } from "../../backend/sdk/index.ts";
import { spawnChargecoin } from "./servers.ts";
import { insist } from "./wait.ts";

export async function judgeMessages({ stations }, db, verdict) {
  for (const { id, line } of stations) {
    const rows = await db.selectFrom("messages").select("raw").where("stationId", "=", id).execute();
    const stored = new Set(rows.map(({ raw }) => raw));
    for (const raw of line.logbook.acknowledged) {
      if (stored.has(raw)) verdict.count("acknowledged messages found in the database");
      else verdict.fail(`${id}: an acknowledged message is not in the database: ${raw.slice(0, 160)}`);
    }
  }
}

/** Every charge that the chain has settled must have a receipt that the chain bears out. */
export async function judgeReceipts(operator, db, { client, contract, events }, verdict) {
  const rows = await db.selectFrom("sessions").select(["id", "key"]).execute();
  const ids = new Map(rows.map(({ key, id }) => [key, id]));
  for (const { name, args } of events) {
    if (name !== "SessionSettled" || args.evidenceHash === zeroHash) continue;
    const { failures } = await insist(() => getReceipt(operator, ids.get(args.sessionId))).then(
      (receipt) => verifyReceipt(receipt, client, { contract }),
      (error) => ({ failures: [{ detail: error.message }] }),
    );
    if (failures.length === 0) verdict.count("receipts verified");
    else verdict.fail(`the receipt of ${args.sessionId} fails: ${failures[0].detail}`);
  }
}

export async function judgeByReconcile(env, verdict) {
  const child = spawnChargecoin(["reconcile"], env);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (code !== 0) verdict.fail(`chargecoin reconcile: ${stdout}${stderr}`);
}
