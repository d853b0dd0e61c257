import type { Db } from "../schema.ts";
import { findStationLocation, type Location } from "./locations.ts";

type Place = Pick<Location, "name" | "address">;

export async function insertFormerPlace(
  db: Db,
  stationId: string,
  { name, address }: Place,
  untilMs: number,
): Promise<void> {
  await db.insertInto("formerPlaces").values({ stationId, untilMs, name, address }).execute();
}

/** Where a station was at a time. Before it had any location, it is the first that it got. */
export async function findPlace(db: Db, stationId: string, atMs: number): Promise<Place | undefined> {
  const former = db.selectFrom("formerPlaces").select(["name", "address"]).where("stationId", "=", stationId);
  const then = await former.where("untilMs", ">", atMs).orderBy("untilMs").orderBy("id").limit(1).executeTakeFirst();
  return then ?? findStationLocation(db, stationId);
}
