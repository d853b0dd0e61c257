import { type Selectable, sql, type Updateable } from "kysely";
import type { Address, Hex } from "viem";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { contains } from "../sql/search.ts";
import type { RequestStatus } from "../tables/stations.ts";

export type AdmissionRequest = Selectable<Tables["admissionRequests"]>;

function select(db: Db) {
  return db.selectFrom("admissionRequests").selectAll();
}

export function findRequest(db: Db, id: string): Promise<AdmissionRequest | undefined> {
  return select(db).where("id", "=", id).executeTakeFirst();
}

export function findStationRequests(db: Db, stationKey: Hex): Promise<AdmissionRequest[]> {
  return select(db).where("stationKey", "=", stationKey).execute();
}

export interface RequestQuery extends PageRequest {
  owner?: Address;
  status?: RequestStatus;
  /** A part of the name, id or owner, in any case. */
  search?: string;
}

/** Newest first, but a list of pending requests is oldest first. */
export function listRequests(
  db: Db,
  { owner, status, search, ...page }: RequestQuery,
): Promise<Page<AdmissionRequest>> {
  let query = select(db);
  if (owner) query = query.where("owner", "=", owner);
  if (status) query = query.where("status", "=", status);
  if (search) query = query.where(contains(sql`"name" || ' ' || "stationId" || ' ' || "owner"`, search));
  return readPage(query.orderBy("createdAtMs", status === "pending" ? "asc" : "desc").orderBy("id"), page);
}

export async function countRequests(
  db: Db,
  column: "owner" | "stationKey",
  value: Hex,
  statuses: RequestStatus[],
): Promise<number> {
  const query = db.selectFrom("admissionRequests").select(db.fn.countAll().as("count"));
  return Number(
    (await query.where(column, "=", value).where("status", "in", statuses).executeTakeFirstOrThrow()).count,
  );
}

export async function insertRequest(db: Db, request: AdmissionRequest): Promise<void> {
  await db.insertInto("admissionRequests").values(request).execute();
}

export async function updateRequest(
  db: Db,
  id: string,
  changes: Updateable<Tables["admissionRequests"]>,
): Promise<void> {
  await db.updateTable("admissionRequests").set(changes).where("id", "=", id).execute();
}

export async function deleteRequest(db: Db, id: string): Promise<void> {
  await db.deleteFrom("admissionRequests").where("id", "=", id).execute();
}
