import { type RawBuilder, sql } from "kysely";
import type { Address } from "viem";
import type { Position } from "../../domain/stations/distance.ts";
import type { Plug } from "../../domain/stations/plug.ts";
import type { Db } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { contains, containsWords } from "../sql/search.ts";
import type { Station } from "./stations.ts";

export interface StationQuery extends PageRequest {
  owner?: Address;
  /** Words of its name or id, or of its location's name or address. */
  search?: string;
  plugType?: Plug["type"];
  /** The nearest come first, and those with no position last. */
  near?: Position;
  /** Lists the archived stations instead of the others. */
  archived?: boolean;
}

export const IS_ARCHIVED = sql<boolean>`coalesce("stations"."archivedBy" = "admissions"."owner", false)`;

export function listStations(db: Db, request: StationQuery): Promise<Page<Station>> {
  const { owner, search, plugType, near, archived } = request;
  let query = db
    .selectFrom("stations")
    .innerJoin("admissions", "admissions.key", "stations.key")
    .leftJoin("locationStations", "locationStations.stationId", "stations.id")
    .leftJoin("locations", (join) =>
      join.onRef("locations.id", "=", "locationStations.locationId").onRef("locations.owner", "=", "admissions.owner"),
    )
    .selectAll(["stations", "admissions"])
    .where(archived ? IS_ARCHIVED : sql<boolean>`not ${IS_ARCHIVED}`);
  if (owner) query = query.where("admissions.owner", "=", owner);
  if (search) {
    const columns = ["stations.name", "stations.id", "locations.name", "locations.address"];
    const texts = columns.map((column) => sql`coalesce(${sql.ref(column)}, '')`);
    query = query.where(containsWords(sql.join(texts, sql` || ' ' || `), search));
  }
  if (plugType) query = query.where(contains(sql`"plugs"`, JSON.stringify(plugType)));
  if (near) query = query.orderBy(closenessTo(near), "desc");
  return readPage(query.orderBy("stations.name").orderBy("stations.id"), request);
}

/** The cosine of the angle between two places on the globe. */
function closenessTo({ latitude, longitude }: Position): RawBuilder<number> {
  const [north, east] = [latitude, longitude].map(
    (degrees) => sql`radians(cast(${String(degrees)} as double precision))`,
  );
  return sql`coalesce(sin(${north}) * sin(radians("latitude"))
    + cos(${north}) * cos(radians("latitude")) * cos(radians("longitude") - ${east}), -2)`;
}
