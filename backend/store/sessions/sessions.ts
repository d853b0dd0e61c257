import { randomInt } from "node:crypto";
import { type RawBuilder, type Selectable, sql } from "kysely";
import type { Address, Hex } from "viem";
import { cardToken } from "../../domain/sessions/card.ts";
import type { Bill, Session, SessionStatus } from "../../domain/sessions/session.ts";
import type { Database } from "../database.ts";
import { STATION_GUARD_PREFIX } from "../guards.ts";
import { getMeta, raiseCounter } from "../meta.ts";
import type { Db, Tables } from "../schema.ts";
import { fromJson, toJson } from "../sql/json.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { precompile } from "../sql/precompile.ts";
import { selectHeldElsewhere } from "../stations/sockets.ts";

type Row = Selectable<Tables["sessions"]>;

const MAX_NUMBER = 2 ** 31 - 1;

function toSession({ energyWh: _, tally: __, ...row }: Row & Pick<Session, "stationName">): Session {
  return {
    ...row,
    budget: BigInt(row.budget),
    cost: BigInt(row.cost),
    unpaid: BigInt(row.unpaid),
    control: JSON.parse(row.control),
    usage: JSON.parse(row.usage),
    bill: row.bill === null ? null : fromJson<Bill>(row.bill),
    holdReasons: JSON.parse(row.holdReasons),
    decision: row.decision === null ? null : JSON.parse(row.decision),
    needs: row.needs === null ? null : JSON.parse(row.needs),
  };
}

function toRow(session: Session): Row;
function toRow(changes: Partial<Session>): Partial<Row>;
function toRow({
  stationName: _,
  budget,
  cost,
  unpaid,
  control,
  usage,
  bill,
  holdReasons,
  decision,
  needs,
  ...plain
}: Partial<Session>): Partial<Row> {
  return {
    ...plain,
    ...(budget !== undefined && { budget: String(budget) }),
    ...(cost !== undefined && { cost: String(cost) }),
    ...(unpaid !== undefined && { unpaid: String(unpaid) }),
    ...(control && { control: JSON.stringify(control) }),
    ...(usage && { usage: JSON.stringify(usage), energyWh: usage.energyWh }),
    ...(bill !== undefined && { bill: bill && toJson(bill) }),
    ...(holdReasons && { holdReasons: JSON.stringify(holdReasons) }),
    ...(decision !== undefined && { decision: decision && JSON.stringify(decision) }),
    ...(needs !== undefined && { needs: needs && JSON.stringify(needs) }),
  };
}

function select(db: Db) {
  const stationName = sql<string | null>`(select "name" from "stations" where "stations"."id" = "stationId")`;
  return db.selectFrom("sessions").selectAll().select(stationName.as("stationName"));
}

async function first(query: ReturnType<typeof select>): Promise<Session | undefined> {
  const row = await query.executeTakeFirst();
  return row && toSession(row);
}

async function all(query: ReturnType<typeof select>): Promise<Session[]> {
  return (await query.execute()).map(toSession);
}

/** Numbers begin at a random point, away from those that a charger's previous central system gave it. */
export async function lastSessionNumber(db: Db): Promise<number> {
  return (await getMeta(db, "lastSessionNumber")) ?? randomInt(100_000_000, 1_000_000_000);
}

/** The next number, or the one after `resumed` if that is up to `maxSkipped` ahead. */
export function takeSessionNumber(db: Db, resumed: number, maxSkipped: number): Promise<number> {
  const [skipTo, most, limit] = [resumed, maxSkipped, MAX_NUMBER].map((value) => sql`cast(${value} as bigint)`);
  return raiseCounter(
    db,
    "lastSessionNumber",
    (resumed % MAX_NUMBER) + 1,
    (last) => sql`case when ${skipTo} - ${last} between 1 and ${most} then ${skipTo} else ${last} end % ${limit} + 1`,
  );
}

export async function insertSession(db: Db, session: Session): Promise<void> {
  await db.insertInto("sessions").values(toRow(session)).execute();
}

/**
 * @param stamp That of a tally which allows for these changes. Without one, the session's tally no longer counts, and its
 * next message is judged in full.
 */
export async function updateSession(
  db: Db,
  id: string,
  changes: Partial<Session>,
  stamp: string | null = null,
): Promise<void> {
  await db
    .updateTable("sessions")
    .set({ ...toRow(changes), tally: stamp })
    .where("id", "=", id)
    .execute();
}

export async function deleteSession(db: Db, id: string): Promise<void> {
  await db.deleteFrom("sessions").where("id", "=", id).execute();
}

export function findSession(db: Db, id: string): Promise<Session | undefined> {
  return first(select(db).where("id", "=", id));
}

export function findSessionByKey(db: Db, key: Hex): Promise<Session | undefined> {
  return first(select(db).where("key", "=", key));
}

/** The index holds only the beginning of a transaction id. */
export function isTransaction(stationId: string, id: string): RawBuilder<boolean> {
  return sql`"stationId" = ${stationId} and substr("transactionId", 1, 100) = substr(${id}, 1, 100) and "transactionId" = ${id}`;
}

/** The newest, as some chargers use an id again. */
export async function findSessionByTransaction(db: Db, stationId: string, id: string): Promise<Session | undefined> {
  const sessions = await all(select(db).where(isTransaction(stationId, id)));
  // An order can get the id after a session that was made later has had it.
  sessions.sort((a, b) => b.number - a.number);
  return (
    sessions.find(({ endedAtMs, control }) => endedAtMs === null && control.outlet.state !== "superseded") ??
    sessions[0]
  );
}

export async function hasLiveSession(db: Db, stationId: string): Promise<boolean> {
  return (await selectAnyLive(db, { stationId })).length > 0;
}

const selectAnyLive = precompile((db, { stationId }: { stationId: string }) =>
  db.selectFrom("sessions").select("id").where("stationId", "=", stationId).where("endedAtMs", "is", null),
);

/** Those that the station's charger is running, or is about to. The oldest first. */
export async function findLiveSessions(db: Db, stationId: string): Promise<Session[]> {
  const sessions = await all(select(db).where("stationId", "=", stationId).where("endedAtMs", "is", null));
  return sessions.sort((a, b) => a.number - b.number);
}

export function findAllLiveSessions(db: Db): Promise<Session[]> {
  return all(select(db).where("endedAtMs", "is", null));
}

/** The station's sessions that ended last. */
export function findEndedSessions(db: Db, stationId: string, limit: number): Promise<Session[]> {
  const ended = select(db).where("stationId", "=", stationId).where("endedAtMs", "is not", null);
  return all(ended.orderBy("endedAtMs", "desc").limit(limit));
}

/** The sessions that the station's charger has begun, and had not ended before a time. The last to begin first. */
export async function findChargesSince(db: Db, stationId: string, sinceMs: number): Promise<Session[]> {
  const ended = await all(select(db).where("stationId", "=", stationId).where("endedAtMs", ">=", sinceMs));
  // After a restore, some are known only from their settlement.
  const begun = [...ended, ...(await findLiveSessions(db, stationId))].filter(
    ({ transactionId, usage }) => transactionId !== null || usage.energyWh > 0,
  );
  return begun.sort((a, b) => (b.startedAtMs ?? b.createdAtMs) - (a.startedAtMs ?? a.createdAtMs));
}

/** The station's sessions on a deposit that began at or after a time. */
export function findDepositSessionsSince(db: Db, stationId: string, sinceMs: number): Promise<Session[]> {
  const open = select(db)
    .where("stationId", "=", stationId)
    .where("status", "in", ["starting", "charging", "held", "settling"]);
  return all(open.where("funding", "=", "deposit").where("authorizedAtMs", ">=", sinceMs));
}

/** The live sessions, less the orders that only await their refund, of which anyone can send any number to the contract. */
export function findOutletHolders(db: Db, stationId: string): Promise<Session[]> {
  const live = select(db).where("stationId", "=", stationId).where("endedAtMs", "is", null);
  return all(live.where("cancelReason", "is", null));
}

/** A vehicle's last few, the newest first. */
export function findVehicleSessions(db: Db, vehicleId: string): Promise<Session[]> {
  return all(select(db).where("vehicleId", "=", vehicleId).orderBy("createdAtMs", "desc").limit(5));
}

export function findDriverSessions(db: Db, driver: Address, statuses: SessionStatus[]): Promise<Session[]> {
  return all(select(db).where("driver", "=", driver).where("status", "in", statuses));
}

/** The figures of the sessions for which a part of the driver's deposit is set aside. */
export function findOpenOnDeposit(db: Db, driver: Address): Promise<Pick<Row, "status" | "cost" | "budget">[]> {
  const own = db.selectFrom("sessions").select(["status", "cost", "budget"]).where("driver", "=", driver);
  return own
    .where("status", "in", ["starting", "charging", "held", "settling"])
    .where("funding", "=", "deposit")
    .execute();
}

/** Leaves a session whose charger is with another node to that node, which can reach it whatever becomes of Redis. */
function selectDue(db: Db, nodeId: string, nowMs: number) {
  const due = db.selectFrom("sessions").where("dueAtMs", "<=", nowMs);
  const elsewhere = selectHeldElsewhere(db, nodeId).where(
    "sockets.stationId",
    "=",
    sql.ref<string>("sessions.stationId"),
  );
  return due.where(({ not, exists }) => not(exists(elsewhere)));
}

const STATION_GUARD = sql`${sql.lit(STATION_GUARD_PREFIX)} || "stationKey"`;
/** A station has no row among the guards until a job has taken its guard. */
const IS_STATION_FREE = sql<boolean>`(
  exists (select from "guards" where "name" = ${STATION_GUARD} for share skip locked)
  or not exists (select from "guards" where "name" = ${STATION_GUARD}))`;

/** Less those whose row or station a job has locked, for which the rest would have to wait. */
export function findDueSessions(
  { db, kind }: Pick<Database, "db" | "kind">,
  nodeId: string,
  nowMs: number,
  limit: number,
): Promise<Pick<Session, "id" | "stationKey">[]> {
  const due = selectDue(db, nodeId, nowMs).select(["id", "stationKey"]).orderBy("dueAtMs").limit(limit);
  return (kind === "postgres" ? due.where(IS_STATION_FREE).forShare().skipLocked() : due).execute();
}

/** The stations at which a live session is due. */
export async function findDueStationIds(db: Db, nodeId: string, nowMs: number): Promise<string[]> {
  const due = selectDue(db, nodeId, nowMs).where("endedAtMs", "is", null).select("stationId").distinct();
  return (await due.execute()).flatMap(({ stationId }) => stationId ?? []);
}

export interface SessionFilter {
  driver?: Address;
  owner?: Address;
  stationId?: string;
  vehicleId?: string;
  /** The whole number of the card that began it, in any usual spelling. */
  card?: string;
  status?: SessionStatus;
  /** Whether its owner let it charge for free. */
  free?: boolean;
  /** Created at or after `from` and before `to`, in Unix milliseconds. */
  from?: number;
  to?: number;
}

export interface SessionQuery extends SessionFilter, PageRequest {
  sort: "createdAt" | "energyWh" | "cost";
  order: "asc" | "desc";
}

/** `cardToken` of a session's token. A session outlives its card, so its number cannot be looked up there. */
const CARD_TOKEN = ["VID:", ":", "-", ".", "*", " "].reduce(
  (text, part) => sql<string>`replace(${text}, ${sql.lit(part)}, '')`,
  sql<string>`"token"`,
);

/** With `amongLive`, only the station's index can draw the planner away from the short one of live sessions. */
function matching(db: Db, filter: SessionFilter, amongLive = false): ReturnType<typeof select> {
  let query = select(db);
  for (const column of ["driver", "owner", "stationId", "vehicleId", "status"] as const) {
    const value = filter[column];
    if (value === undefined) continue;
    // Nearly all sessions are settled, and a station's are nearly all its owner's. Written as expressions, these two
    // tests cannot draw the planner away from the index that has the rows in order.
    const isWeak = column === "status" ? value === "settled" : column === "owner" && filter.stationId !== undefined;
    const isHidden = isWeak || (amongLive && column !== "stationId");
    const isEqual = sql<boolean>`${sql.ref(column)} = ${value}`;
    query = query.where(isHidden ? sql<boolean>`coalesce(${isEqual}, false)` : isEqual);
  }
  if (filter.card !== undefined) query = query.where(CARD_TOKEN, "=", cardToken(filter.card));
  if (filter.free !== undefined) query = query.where("control", filter.free ? "like" : "not like", '%"isGift":true%');
  const createdAtMs = amongLive ? sql<number>`"createdAtMs" + 0` : sql.ref<number>("createdAtMs");
  if (filter.from !== undefined) query = query.where(createdAtMs, ">=", filter.from);
  if (filter.to !== undefined) query = query.where(createdAtMs, "<", filter.to);
  // Leaves out cables that were plugged in and never charged.
  return query.where((where) =>
    where.or([where("status", "!=", "unfunded"), where("energyWh", ">", 0), where("cancelReason", "is not", null)]),
  );
}

export async function listSessions(db: Db, request: SessionQuery): Promise<Page<Session>> {
  const { sort, order, limit, offset } = request;
  function sorted(query: ReturnType<typeof select>): ReturnType<typeof select> {
    if (sort === "cost") query = query.orderBy(sql`length("cost")`, order).orderBy("cost", order);
    if (sort === "energyWh") query = query.orderBy("energyWh", order);
    return query.orderBy("createdAtMs", order).orderBy("number", order);
  }
  function firstIds(query: ReturnType<typeof select>) {
    const ids = sorted(query).clearSelect().select("id");
    return db.selectFrom(ids.limit(offset + limit + 1).as("firstIds")).select("id");
  }

  let query = matching(db, request);
  // For a rare status it is quicker to sort its sessions than to walk an index of all.
  const isCommon = [undefined, "settled", "cancelled"].includes(request.status);
  if (sort !== "createdAt" && isCommon) {
    // Only ended sessions are indexed by their figures. The page lies among the first of those and of the live ones.
    const live = matching(db, request, true).where("endedAtMs", "is", null);
    query = select(db).where("id", "in", firstIds(query.where("endedAtMs", "is not", null)).unionAll(firstIds(live)));
  }
  const { items, hasMore } = await readPage(sorted(query), request);
  return { items: items.map(toSession), hasMore };
}

/** Every match, oldest first. Other work runs between two batches, and can make none be repeated or missed. */
export async function* readSessionBatches(db: Db, filter: SessionFilter, size = 250): AsyncGenerator<Session[]> {
  let rest = matching(db, filter);
  for (;;) {
    const batch = await all(rest.orderBy("createdAtMs").orderBy("number").limit(size));
    const last = batch.at(-1);
    if (!last) return;
    yield batch;
    await new Promise(setImmediate);
    rest = matching(db, { ...filter, from: last.createdAtMs }).where((where) =>
      where.or([where("createdAtMs", ">", last.createdAtMs), where("number", ">", last.number)]),
    );
  }
}

export async function countSessions(db: Db, statuses: SessionStatus[]): Promise<number> {
  const query = db.selectFrom("sessions").select((select) => select.fn.countAll().as("count"));
  return Number((await query.where("status", "in", statuses).executeTakeFirstOrThrow()).count);
}

/** The driver's relayed orders since then under which nothing has been drawn or paid. */
export function findUnusedOrders(db: Db, driver: Address, sinceMs: number): Promise<Session[]> {
  const recent = select(db).where("driver", "=", driver).where("createdAtMs", ">=", sinceMs);
  return all(recent.where("accessHash", "is not", null).where("energyWh", "=", 0).where("cost", "=", "0"));
}

/** Every session that is or will be on the chain, a page at a time. */
export async function* readKeyedSessions(db: Db): AsyncGenerator<Session> {
  for (let after: Hex | null | undefined = "0x"; after; ) {
    const sessions: Session[] = await all(select(db).where("key", ">", after).orderBy("key").limit(500));
    yield* sessions;
    after = sessions.at(-1)?.key;
  }
}
