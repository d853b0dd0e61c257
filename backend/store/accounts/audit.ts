import { type Insertable, type Selectable, sql } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { contains } from "../sql/search.ts";

export type AuditEntry = Selectable<Tables["auditEntries"]>;
export type NewAuditEntry = Insertable<Tables["auditEntries"]>;
export type Credential = AuditEntry["credential"];

export interface OwnActions {
  pathPrefix: string;
  /** Leaves them out if the wallet was an operator's, which reaches other people's things on these paths. */
  unlessOperator?: boolean;
}

export interface AuditFilter extends PageRequest {
  /** Keeps what was done at this wallet's stations, and what it did itself other than as an administrator or as staff. */
  visibleTo?: Address;
  /** Narrows what that wallet did itself to these. */
  ownActions?: OwnActions[];
  address?: Address;
  tokenId?: string;
  stationId?: string;
  action?: string;
  outcome?: AuditEntry["outcome"];
  search?: string;
  fromMs?: number;
  toMs?: number;
}

export async function insertAuditEntry(db: Db, entry: NewAuditEntry): Promise<number> {
  return (await db.insertInto("auditEntries").values(entry).returning("id").executeTakeFirstOrThrow()).id;
}

export async function finishAuditEntry(db: Db, id: number, result: Partial<AuditEntry>): Promise<void> {
  await db.updateTable("auditEntries").set(result).where("id", "=", id).where("outcome", "=", "begun").execute();
}

/** The newest first. */
export function listAuditEntries(db: Db, filter: AuditFilter): Promise<Page<AuditEntry>> {
  const { visibleTo, ownActions, search, fromMs, toMs } = filter;
  let query = db.selectFrom("auditEntries").selectAll().orderBy("id", "desc");
  for (const column of ["address", "tokenId", "stationId", "action", "outcome"] as const) {
    const value = filter[column];
    if (value !== undefined) query = query.where(column, "=", value);
  }
  if (visibleTo) {
    query = query.where((where) => {
      const kinds = ownActions?.map(({ pathPrefix, unlessOperator }) => {
        const isOnPath = where("path", "like", `${pathPrefix}%`);
        return unlessOperator ? isOnPath.and("isOperator", "=", 0) : isOnPath;
      });
      const isShown = kinds ? where.or(kinds) : where("path", "not like", "/api/admin/%");
      return where("owner", "=", visibleTo).or(
        where("address", "=", visibleTo).and("staffName", "is", null).and(isShown),
      );
    });
  }
  if (search) {
    const optional = ["address", "stationId", "staffName"].map((name) => sql`coalesce(${sql.ref(name)}, '')`);
    query = query.where(contains(sql.join([sql`summary`, sql`path`, ...optional], sql` || ' ' || `), search));
  }
  if (fromMs !== undefined) query = query.where("atMs", ">=", fromMs);
  if (toMs !== undefined) query = query.where("atMs", "<", toMs);
  return readPage(query, filter);
}
