import type pg from "pg";
import type { Reading } from "../sessions/tallies.ts";
import { runOnPool } from "./batch.ts";
import { escapeText } from "./values.ts";

/**
 * One statement and no open transaction, so a node that freezes holds nothing. It waits for no lock either: a reading
 * whose station or session a job has locked is left out, and goes through a job itself.
 */
const WRITE = `
  with "sent" as materialized (
    select * from json_to_recordset($1) as "sent" (
      "guard" text, "id" text, "stamp" text, "nextStamp" text, "usage" text, "energyWh" bigint, "cost" text,
      "powerW" float8, "stateOfChargePercent" float8, "dueAtMs" bigint,
      "stationId" text, "transactionId" text, "receivedAtMs" float8, "message" text, "raw" text)),
  "free" as materialized (
    select "sent".* from "sent",
      lateral (select from "guards" where "name" = "sent"."guard" for update skip locked) as "guard",
      lateral (select from "sessions" where "id" = "sent"."id" for update skip locked) as "session"),
  "billed" as (
    update "sessions" set "tally" = "nextStamp", "usage" = "free"."usage", "energyWh" = "free"."energyWh",
      "cost" = "free"."cost", "powerW" = "free"."powerW", "stateOfChargePercent" = "free"."stateOfChargePercent",
      "dueAtMs" = coalesce("free"."dueAtMs", "sessions"."dueAtMs")
    from "free" where "sessions"."id" = "free"."id" and "tally" = "stamp" returning "free".*),
  "stored" as (
    insert into "messages" ("stationId", "sessionId", "transactionId", "kind", "receivedAtMs", "message", "raw")
    select "stationId", "id", "transactionId", 'update', "receivedAtMs", "message", "raw" from "billed")
  select string_agg("nextStamp", ' ') as "stamps" from "billed"`;

/** JSON, unlike a statement's plain value, cannot have half of a surrogate pair. */
function asText(text: string | null | undefined): string | null {
  return typeof text === "string" ? escapeText(text).toWellFormed() : null;
}

export async function writeReadings(pool: pg.Pool, readings: Reading[]): Promise<boolean[]> {
  const rows = readings.map(({ guard, figures, message }) => ({
    guard,
    ...figures,
    stationId: asText(message.stationId),
    transactionId: asText(message.transactionId),
    receivedAtMs: message.receivedAtMs,
    message: message.message,
    raw: asText(message.raw),
  }));
  const [[result] = []] = await runOnPool(pool, [{ sql: WRITE, parameters: [JSON.stringify(rows)] }]);
  const stored = new Set(String(result?.stamps).split(" "));
  return readings.map(({ figures }) => stored.has(figures.nextStamp));
}
