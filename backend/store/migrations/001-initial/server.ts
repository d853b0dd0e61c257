import type { Builder } from "../builder.ts";

export async function createServerTables({ table, index }: Builder): Promise<void> {
  await table("meta", ["name"], { name: "text", value: "text" });

  await table("writers", ["id"], { id: "text", lastCommit: "bigint" });

  await table("sockets", ["stationId"], {
    stationId: "text",
    nodeId: "text?",
    version: "bigint",
    evictedVersion: "bigint?",
  });
  await index("sockets", ["version"]);

  await table("flagOverrides", ["level", "target", "key"], {
    level: "text",
    target: "text",
    key: "text",
    value: "text",
    setAtMs: "bigint",
  });
}
