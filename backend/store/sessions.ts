import { randomInt } from "node:crypto";
import { type Selectable, sql } from "kysely";
import type { Address, Hex } from "viem";
import type { Bill, Session, SessionStatus } from "../billing/session.ts";
import { fromJson, toJson } from "./json.ts";
import { getMeta, setMeta } from "./meta.ts";
import { type Page, type PageRequest, readPage } from "./paging.ts";
import type { Db, Tables } from "./schema.ts";

type Row = Selectable<Tables["sessions"]>;

const MAX_NUMBER = 2 ** 31 - 1;

function toSession({ energyWh: _, ...row }: Row): Session {
  return {
    ...row,
    budget: BigInt(row.budget),
    cost: BigInt(row.cost),
    control: JSON.parse(row.control),
    usage: JSON.parse(row.usage),
    bill: row.bill === null ? null : fromJson<Bill>(row.bill),
    holdReasons: JSON.parse(row.holdReasons),
    decision: row.decision === null ? null : JSON.parse(row.decision),
  };
}

function toRow(session: Session): Row;
function toRow(changes: Partial<Session>): Partial<Row>;
function toRow({
  budget,
  cost,
  control,
  usage,
  bill,
  holdReasons,
  decision,
  ...plain
}: Partial<Session>): Partial<Row> {
  return {
    ...plain,
    ...(budget !== undefined && { budget: String(budget) }),
    ...(cost !== undefined && { cost: String(cost) }),
    ...(control && { control: JSON.stringify(control) }),
    ...(usage && { usage: JSON.stringify(usage), energyWh: usage.energyWh }),
    ...(bill !== undefined && { bill: bill && toJson(bill) }),
    ...(holdReasons && { holdReasons: JSON.stringify(holdReasons) }),
    ...(decision !== undefined && { decision: decision && JSON.stringify(decision) }),
  };
}

function select(db: Db) {
  return db.selectFrom("sessions").selectAll();
}

async function first(query: ReturnType<typeof select>): Promise<Session | undefined> {
  const row = await query.executeTakeFirst();
  return row && toSession(row);
}

async function all(query: ReturnType<typeof select>): Promise<Session[]> {
  return (await query.execute()).map(toSession);
}

/** Numbers begin at a random point, away from those that a charger's previous central system gave it. */
export async function nextSessionNumber(db: Db): Promise<number> {
  const last = (await getMeta(db, "lastSessionNumber")) ?? randomInt(100_000_000, 1_000_000_000);
  const number = (last % MAX_NUMBER) + 1;
  await setMeta(db, "lastSessionNumber", number);
  return number;
}

export async function insertSession(db: Db, session: Session): Promise<void> {
  await db.insertInto("sessions").values(toRow(session)).execute();
}

export async function updateSession(db: Db, id: string, changes: Partial<Session>): Promise<void> {
  await db.updateTable("sessions").set(toRow(changes)).where("id", "=", id).execute();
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

/** The newest, as some chargers use an id again. */
export async function findSessionByTransaction(db: Db, stationId: string, id: string): Promise<Session | undefined> {
  const sessions = await all(select(db).where("stationId", "=", stationId).where("transactionId", "=", id));
  return sessions.sort((a, b) => b.number - a.number)[0];
}

/** Those that the station's charger is running, or is about to. */
export function findLiveSessions(db: Db, stationId: string): Promise<Session[]> {
  return all(select(db).where("stationId", "=", stationId).where("endedAtMs", "is", null));
}

export function findDriverSessions(db: Db, driver: Address, statuses: SessionStatus[]): Promise<Session[]> {
  return all(select(db).where("driver", "=", driver).where("status", "in", statuses));
}

export async function findDueSessionIds(db: Db, nowMs: number, limit: number): Promise<string[]> {
  const due = db.selectFrom("sessions").select("id").where("dueAtMs", "<=", nowMs).orderBy("dueAtMs").limit(limit);
  return (await due.execute()).map(({ id }) => id);
}

export interface SessionQuery extends PageRequest {
  driver?: Address;
  owner?: Address;
  stationId?: string;
  status?: SessionStatus;
  sort: "createdAt" | "energyWh" | "cost";
  order: "asc" | "desc";
}

export async function listSessions(db: Db, request: SessionQuery): Promise<Page<Session>> {
  let query = select(db);
  for (const column of ["driver", "owner", "stationId", "status"] as const) {
    const value = request[column];
    if (value !== undefined) query = query.where(column, "=", value);
  }
  // A cable that was plugged in and never charged is of interest to nobody.
  query = query.where((where) => where.or([where("status", "!=", "unfunded"), where("energyWh", ">", 0)]));

  const { sort, order } = request;
  if (sort === "cost") query = query.orderBy(sql`length("cost")`, order).orderBy("cost", order);
  if (sort === "energyWh") query = query.orderBy("energyWh", order);
  const { items, hasMore } = await readPage(query.orderBy("createdAtMs", order).orderBy("number", order), request);
  return { items: items.map(toSession), hasMore };
}
