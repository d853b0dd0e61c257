import type { Builder } from "../builder.ts";

export async function createAccountTables({ table, index }: Builder): Promise<void> {
  await table("profiles", ["address"], { address: "text", name: "text?", timeZone: "text?", theme: "text" });

  await table("apiTokens", ["id"], {
    id: "text",
    tokenHash: "text",
    hint: "text",
    address: "text",
    name: "text",
    scopes: "text",
    createdAtMs: "bigint",
    expiresAtMs: "bigint?",
    lastUsedAtMs: "bigint?",
    revokedAtMs: "bigint?",
  });
  await index("apiTokens", ["tokenHash"], true);
  await index("apiTokens", ["address", "createdAtMs"]);

  await table("auditEntries", [], {
    atMs: "bigint",
    credential: "text",
    address: "text?",
    tokenId: "text?",
    tokenName: "text?",
    isOperator: "bigint",
    action: "text",
    summary: "text",
    method: "text",
    path: "text",
    stationId: "text?",
    owner: "text?",
    request: "text?",
    before: "text?",
    after: "text?",
    outcome: "text",
    status: "bigint?",
    error: "text?",
    ip: "text",
    userAgent: "text?",
  });
  for (const column of ["address", "owner", "stationId"]) await index("auditEntries", [column, "id"]);

  await table("challenges", ["nonce"], { nonce: "text", expiresAtMs: "bigint" });

  await table("logins", ["tokenHash"], { tokenHash: "text", address: "text", expiresAtMs: "bigint" });
}
