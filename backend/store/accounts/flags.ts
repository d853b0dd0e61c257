import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";

export const FLAG_LEVELS = ["network", "user", "station"] as const;
export type FlagLevel = (typeof FLAG_LEVELS)[number];

export interface FlagTarget {
  level: FlagLevel;
  /** An address, a station's id, or empty for the network. */
  target: string;
}

export interface FlagOverride extends FlagTarget {
  key: string;
  value: unknown;
  setAtMs: number;
}

export const NETWORK: FlagTarget = { level: "network", target: "" };

function overrideOf(row: Selectable<Tables["flagOverrides"]>): FlagOverride {
  return { ...row, value: JSON.parse(row.value) };
}

/** In the order of the targets. */
export async function findOverrides(db: Db, targets: FlagTarget[]): Promise<FlagOverride[]> {
  const rows = await db
    .selectFrom("flagOverrides")
    .selectAll()
    .where((where) => where.or(targets.map(({ level, target }) => where.and({ level, target }))))
    .execute();
  return targets
    .flatMap(({ level, target }) => rows.filter((row) => row.level === level && row.target === target))
    .map(overrideOf);
}

/** The overrides of users and stations, the latest first. */
export async function listOverrides(db: Db, keys: string[], page: PageRequest): Promise<Page<FlagOverride>> {
  if (keys.length === 0) return { items: [], hasMore: false };
  const query = db.selectFrom("flagOverrides").selectAll().where("key", "in", keys).where("level", "!=", "network");
  const { items, hasMore } = await readPage(query.orderBy("setAtMs", "desc").orderBy("target").orderBy("key"), page);
  return { items: items.map(overrideOf), hasMore };
}

/** A value of null clears it. */
export async function saveOverride(db: Db, { level, target, key, value, setAtMs }: FlagOverride): Promise<void> {
  await db
    .deleteFrom("flagOverrides")
    .where((where) => where.and({ level, target, key }))
    .execute();
  if (value === null) return;
  await db
    .insertInto("flagOverrides")
    .values({ level, target, key, value: JSON.stringify(value), setAtMs })
    .execute();
}
