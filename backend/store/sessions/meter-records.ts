import type { Db } from "../schema.ts";

/** Those of the fingerprints that another session has claimed. */
export async function findReused(db: Db, sessionId: string, fingerprints: string[]): Promise<string[]> {
  if (fingerprints.length === 0) return [];
  const query = db.selectFrom("meterRecords").select("fingerprint").where("fingerprint", "in", fingerprints);
  return (await query.where("sessionId", "!=", sessionId).execute()).map(({ fingerprint }) => fingerprint);
}

/** The first session to show a record keeps it for good. */
export async function claimRecords(db: Db, sessionId: string, fingerprints: string[]): Promise<void> {
  if (fingerprints.length === 0) return;
  await db
    .insertInto("meterRecords")
    .values(fingerprints.map((fingerprint) => ({ fingerprint, sessionId })))
    .onConflict((conflict) => conflict.column("fingerprint").doNothing())
    .execute();
}
