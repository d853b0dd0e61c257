import { type Selectable, sql } from "kysely";
import type { Address } from "viem";
import { cardToken } from "../../domain/sessions/card.ts";
import type { StateOfCharge, Vehicle } from "../../domain/vehicles/vehicle.ts";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { contains } from "../sql/search.ts";

type Row = Selectable<Tables["vehicles"]>;

function toVehicle({ smartCharging, reported, endpoint, ...plain }: Row): Vehicle {
  return {
    ...plain,
    canResume: plain.canResume === 1,
    smartCharging: JSON.parse(smartCharging),
    reported: reported === null ? null : JSON.parse(reported),
    endpoint: endpoint === null ? null : JSON.parse(endpoint),
  };
}

export async function findVehicle(db: Db, id: string): Promise<Vehicle | undefined> {
  const row = await db.selectFrom("vehicles").selectAll().where("id", "=", id).executeTakeFirst();
  return row && toVehicle(row);
}

export interface VehicleQuery extends PageRequest {
  /** A part of the name, model or plate in any case, or a whole MAC address or card number. */
  search?: string;
}

export async function listVehicles(db: Db, driver: Address, request: VehicleQuery): Promise<Page<Vehicle>> {
  const { search } = request;
  let query = db.selectFrom("vehicles").selectAll().where("driver", "=", driver);
  if (search) {
    const text = sql`"name" || ' ' || coalesce("model", '') || ' ' || coalesce("plate", '')`;
    const known = db.selectFrom("cards").select("vehicleId").where("token", "=", cardToken(search));
    query = query.where((where) => where.or([contains(text, search), where("id", "in", known)]));
  }
  const { items, hasMore } = await readPage(query.orderBy(sql`lower("name")`).orderBy("id"), request);
  return { items: items.map(toVehicle), hasMore };
}

export async function countVehicles(db: Db, driver: Address): Promise<number> {
  const query = db.selectFrom("vehicles").select((select) => select.fn.countAll().as("count"));
  return Number((await query.where("driver", "=", driver).executeTakeFirstOrThrow()).count);
}

export async function saveVehicle(db: Db, { smartCharging, reported, endpoint, ...plain }: Vehicle): Promise<void> {
  const row: Row = {
    ...plain,
    canResume: plain.canResume ? 1 : 0,
    smartCharging: JSON.stringify(smartCharging),
    reported: reported && JSON.stringify(reported),
    endpoint: endpoint && JSON.stringify(endpoint),
  };
  await db
    .insertInto("vehicles")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
}

export async function deleteVehicle(db: Db, id: string): Promise<void> {
  await db.deleteFrom("vehicles").where("id", "=", id).execute();
}

export async function renameInSessions(db: Db, { id, name }: Vehicle): Promise<void> {
  await db.updateTable("sessions").set({ vehicleName: name }).where("vehicleId", "=", id).execute();
}

/** The state of charge that a charger last reported. While its session runs, the report counts as current. */
export async function findSampledCharge(db: Db, vehicleId: string, nowMs: number): Promise<StateOfCharge | null> {
  const session = await db
    .selectFrom("sessions")
    .select(["stateOfChargePercent as percent", "endedAtMs"])
    .where("vehicleId", "=", vehicleId)
    .where("stateOfChargePercent", "is not", null)
    .$narrowType<{ percent: number }>()
    .orderBy("createdAtMs", "desc")
    .limit(1)
    .executeTakeFirst();
  return session ? { percent: session.percent, source: "charger", atMs: session.endedAtMs ?? nowMs } : null;
}

/** When a session last ended that gave it energy, or 0. */
export async function findLastChargeEndMs(db: Db, vehicleId: string): Promise<number> {
  const ofVehicle = db.selectFrom("sessions").select("endedAtMs").where("vehicleId", "=", vehicleId);
  const ended = ofVehicle.where("endedAtMs", "is not", null).where("energyWh", ">", 0);
  return (await ended.orderBy("createdAtMs", "desc").limit(1).executeTakeFirst())?.endedAtMs ?? 0;
}
