import type { Db, Tables } from "../schema.ts";

/** The certificates that we sent are kept because a charger reports only hashes, which these turn into names. */

const MAX_PER_STATION = 100;

export async function noteCertificate(db: Db, row: Tables["sentCertificates"]): Promise<void> {
  await db
    .insertInto("sentCertificates")
    .values(row)
    .onConflict((conflict) => conflict.columns(["stationId", "fingerprint"]).doUpdateSet(row))
    .execute();
  const newest = db
    .selectFrom("sentCertificates")
    .select("fingerprint")
    .where("stationId", "=", row.stationId)
    .orderBy("sentAtMs", "desc")
    .limit(MAX_PER_STATION);
  await db
    .deleteFrom("sentCertificates")
    .where("stationId", "=", row.stationId)
    .where("fingerprint", "not in", newest)
    .execute();
}

/** In PEM. */
export async function findSentCertificates(db: Db, stationId: string): Promise<string[]> {
  const rows = await db.selectFrom("sentCertificates").select("pem").where("stationId", "=", stationId).execute();
  return rows.map(({ pem }) => pem);
}
