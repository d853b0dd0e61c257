import type { Builder } from "../builder.ts";

export async function createChainTables({ db, isPostgres, table, index }: Builder): Promise<void> {
  await table("outbox", ["id"], {
    id: "text",
    kind: "text",
    args: "text",
    sessionId: "text?",
    account: "text?",
    status: "text",
    urgentAtMs: "bigint",
    createdAtMs: "bigint",
    reverts: "bigint",
    batchId: "text?",
    transactionHash: "text?",
    error: "text?",
  });
  await index("outbox", ["status", "urgentAtMs"]);
  await index("outbox", ["batchId"]);
  await index("outbox", ["sessionId"]);
  await index("outbox", ["account", "kind", "createdAtMs"]);

  await table("transactions", ["hash"], {
    hash: "text",
    batchId: "text",
    sender: "text",
    nonce: "bigint",
    kind: "text",
    raw: "text",
    signedAtMs: "bigint",
    status: "text",
    blockNumber: "bigint?",
  });
  await index("transactions", ["status", "nonce"]);
  await index("transactions", ["blockNumber"]);
  await index("transactions", ["batchId"]);

  await table("blocks", ["number"], { number: "bigint", hash: "text" });

  await table("events", ["blockNumber", "logIndex"], {
    blockNumber: "bigint",
    logIndex: "bigint",
    blockTimeMs: "bigint",
    transactionHash: "text",
    name: "text",
    subject: "text?",
    args: "text",
  });
  await index("events", ["subject"]);

  await table("admissions", ["key"], {
    key: "text",
    owner: "text",
    ratedPowerW: "bigint",
    tariffId: "bigint",
    active: "bigint",
    suspended: "bigint",
  });
  await index("admissions", ["owner"]);

  await table("tariffs", ["id"], { id: "bigint", tariff: "text" });
  const byTariff = db.schema.createIndex("tariffs_by_tariff").on("tariffs").column("tariff");
  await (isPostgres ? byTariff.using("hash") : byTariff).execute();

  await table("deposits", ["driver"], { driver: "text", deposit: "text" });
}
