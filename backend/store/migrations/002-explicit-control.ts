import { sql } from "kysely";
import type { Builder } from "./builder.ts";

/** A session's control as schema 1 stored it. */
interface OldControl {
  startAttempts?: number;
  startSentAtMs?: number;
  startAccepted?: boolean;
  startRejected?: boolean;
  stopReason?: string;
  stopSentAtMs?: number;
  isStopOwed?: boolean;
  vacatedAtMs?: number;
  superseded?: boolean;
  heldAtMs?: number;
  maxIdleSeconds?: number;
  isGift?: boolean;
  escrowLostAtMs?: number;
  limitsChangedAtMs?: number;
  pauses?: object[];
  isChargeNow?: boolean;
}

interface Row {
  id: string;
  stationId: string | null;
  connectorId: number;
  control: string;
  createdAtMs: number;
  endedAtMs: number | null;
  /** When its latest message was received. Null once it has ended. */
  heardAtMs: number | null;
}

const PAGE_ROWS = 400;

/** Never change a migration that has been released: add another. */
export async function up(builder: Builder): Promise<void> {
  const { db, isPostgres } = builder;
  const text = isPostgres ? sql`text collate "C"` : sql`text`;
  await sql`alter table "sessions" add column "unpaid" ${text} not null default '0'`.execute(db);
  await sql`alter table "connectors" add column "activity" ${text}`.execute(db);
  await sql`alter table "connectors" add column "emptyAtMs" bigint`.execute(db);
  await sql`update "connectors" set "emptyAtMs" = "changedAtMs"`.execute(db);
  await sql`alter table "connectors" add column "occupiedPlugId" bigint`.execute(db);
  await sql`alter table "stations" add column "bootedAtMs" bigint`.execute(db);
  await sql`alter table "stations" add column "loginSetBy" ${text}`.execute(db);
  await recordWhoSetLogins(db);
  await moveTaps(builder);
  await builder.table("replacedProfiles", ["stationId", "untilMs"], {
    stationId: "text",
    untilMs: "bigint",
    profiles: "text",
  });
  // A tally has another form now. A running session gets a new one with its next reading.
  await sql`update "sessions" set "tally" = null where "tally" is not null`.execute(db);

  for (let afterId: string | undefined = ""; afterId !== undefined; ) {
    const { rows }: { rows: Row[] } = await sql<Row>`
      select "id", "stationId", "connectorId", "control", "createdAtMs", "endedAtMs",
        case when "endedAtMs" is null
          then (select max("receivedAtMs") from "messages" where "sessionId" = "sessions"."id") end as "heardAtMs"
      from "sessions" where "id" > ${afterId} order by "id" limit ${sql.lit(PAGE_ROWS)}`.execute(db);
    afterId = rows.at(-1)?.id;
    if (afterId === undefined) return;

    const cases = rows.map((row) => sql`when ${row.id} then ${JSON.stringify(newControl(row))}`);
    const ids = sql.join(rows.map(({ id }) => id));
    await sql`update "sessions" set "control" = case "id" ${sql.join(cases, sql` `)} end where "id" in (${ids})`.execute(
      db,
    );
    for (const row of rows) await recordLoss(db, row);
  }
}

/** The audit log shows whether the buyer of a station has replaced its charger's login already. */
async function recordWhoSetLogins(db: Builder["db"]): Promise<void> {
  await sql`update "stations" set "loginSetBy" = (
    select "owner" from "auditEntries"
    where "stationId" = "stations"."id" and "outcome" = 'done'
      and "action" in ('patchOwnerStationsById', 'postOwnerStationsByIdCommandsChangePassword')
      and "request" like case "stations"."securityProfile" when 3 then '%"certificateFingerprint":%' else '%"password%' end
    order by "auditEntries"."id" desc limit 1)`.execute(db);
}

/** A card held its last tap, and that was billed at the station's present tariff. */
async function moveTaps({ db, table }: Builder): Promise<void> {
  await table("taps", ["cardId", "stationId", "atMs"], {
    cardId: "text",
    stationId: "text",
    atMs: "bigint",
    tariffId: "bigint",
  });
  await sql`insert into "taps" ("cardId", "stationId", "atMs", "tariffId")
    select "cards"."id", "tappedStationId", "tappedAtMs", "tariffId" from "cards"
    join "stations" on "stations"."id" = "tappedStationId"
    join "admissions" on "admissions"."key" = "stations"."key"
    where "tappedAtMs" is not null`.execute(db);
  for (const column of ["tappedStationId", "tappedAtMs"])
    await sql`alter table "cards" drop column ${sql.id(column)}`.execute(db);
}

function newControl(row: Row): object {
  const old: OldControl = JSON.parse(row.control);
  const { heldAtMs, escrowLostAtMs, limitsChangedAtMs, pauses = [] } = old;
  return {
    start: newStart(old),
    stop: newStop(old, row),
    // When the owner stopped it was not stored, so the driver is given all of its idle time.
    heldBackSinceMs: old.maxIdleSeconds === undefined ? null : row.createdAtMs,
    forgotten: null,
    meteredFromMs: null,
    outlet: newOutlet(old, row),
    escrow: escrowLostAtMs === undefined ? { state: "present" } : { state: "lost", atMs: escrowLostAtMs },
    review: heldAtMs === undefined ? { state: "none" } : { state: "held", atMs: heldAtMs },
    limits: limitsChangedAtMs === undefined ? null : { changedAtMs: limitsChangedAtMs, pauses },
    isGift: old.isGift === true,
    isChargeNow: old.isChargeNow === true,
  };
}

function newStart({ startAccepted, startRejected, startAttempts = 0, startSentAtMs }: OldControl): object {
  const triedAtMs = startSentAtMs ?? null;
  if (startAccepted) return { state: "accepted", awaitedUntilMs: null };
  if (startRejected) return { state: "rejected" };
  if (startAttempts > 0) return { state: "sent", attempts: startAttempts, triedAtMs, awaitedUntilMs: null };
  return { state: "unsent", triedAtMs };
}

/** When a stop was first asked for was not stored. The last time that is known stands in for it. */
function newStop({ stopReason: reason, stopSentAtMs: sentAtMs, isStopOwed }: OldControl, row: Row): object | null {
  if (reason === undefined) return null;
  const askedAtMs = sentAtMs ?? row.endedAtMs ?? row.heardAtMs ?? row.createdAtMs;
  if (isStopOwed) return { state: "owed", reason, askedAtMs };
  return sentAtMs === undefined
    ? { state: "asked", reason, askedAtMs }
    : { state: "sent", reason, askedAtMs, sentAtMs };
}

function newOutlet({ superseded, vacatedAtMs }: OldControl, row: Row): { state: string; atMs?: number } {
  if (row.endedAtMs !== null) return { state: "finished" };
  if (superseded) return { state: "superseded", atMs: row.heardAtMs ?? row.createdAtMs };
  return vacatedAtMs === undefined ? { state: "inUse" } : { state: "vacated", atMs: vacatedAtMs };
}

/** That a charger has lost a session is now read from the session's messages. */
async function recordLoss(db: Builder["db"], row: Row): Promise<void> {
  const { state, atMs } = newOutlet(JSON.parse(row.control), row);
  if (atMs === undefined || row.stationId === null) return;
  const sign = state === "superseded" ? "superseded" : "denied";
  const message = JSON.stringify({ kind: "update", connectorId: row.connectorId, samples: [], sign });
  await sql`insert into "messages" ("stationId", "sessionId", "kind", "receivedAtMs", "message", "raw")
    values (${row.stationId}, ${row.id}, 'update', ${atMs}, ${message}, ${message})`.execute(db);
}
