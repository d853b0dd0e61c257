import { usualSupply } from "../../domain/power/least-power.ts";
import type { Profile, Supply } from "../../domain/power/profile.ts";
import type { Period } from "../../domain/power/schedule.ts";
import type { Db } from "../schema.ts";
import { findStation } from "./stations.ts";

/** A profile that a station's charger holds. */
export interface StoredProfile {
  profile: Profile;
  /** The session that it ends with. */
  sessionId: string | null;
  /** For a plan: the requested periods, before the owner's limits were applied. */
  plan: Period[] | null;
  setAtMs: number;
}

/** The station's sessions whose usage may still be judged. */
export async function findMeteredSessionIds(db: Db, stationId: string): Promise<string[]> {
  const atStation = db.selectFrom("sessions").select("id").where("stationId", "=", stationId);
  return (await atStation.where("status", "in", ["starting", "charging", "held"]).execute()).map(({ id }) => id);
}

/** Includes the profiles of ended sessions, which stay until the station's profiles next change. */
export async function findProfiles(db: Db, stationId: string): Promise<StoredProfile[]> {
  const rows = await db
    .selectFrom("chargingProfiles")
    .selectAll()
    .where("stationId", "=", stationId)
    .orderBy("id")
    .execute();
  return rows.map(({ profile, sessionId, plan, setAtMs }) => ({
    sessionId,
    setAtMs,
    profile: JSON.parse(profile),
    plan: plan === null ? null : JSON.parse(plan),
  }));
}

export async function replaceProfiles(db: Db, stationId: string, profiles: StoredProfile[]): Promise<void> {
  await db.deleteFrom("chargingProfiles").where("stationId", "=", stationId).execute();
  for (const { profile, sessionId, plan, setAtMs } of profiles) {
    const texts = { profile: JSON.stringify(profile), plan: plan && JSON.stringify(plan) };
    await db
      .insertInto("chargingProfiles")
      .values({ stationId, id: profile.id, sessionId, setAtMs, ...texts })
      .execute();
  }
}

/** Empties the plan of each hold (see `power/hold.ts`). The rows stay, as the charger may still have them to clear. */
export async function markHoldsUnconfirmed(db: Db, stationId: string): Promise<void> {
  const atStation = db.updateTable("chargingProfiles").set({ plan: "[]" }).where("stationId", "=", stationId);
  await atStation.where("plan", "is not", null).where("sessionId", "is", null).execute();
}

export async function findSupply(db: Db, stationId: string): Promise<Supply> {
  const stated = db.selectFrom("supplies").select(["phases", "voltageV"]).where("stationId", "=", stationId);
  return (await stated.executeTakeFirst()) ?? usualSupply((await findStation(db, stationId))?.ratedPowerW ?? Infinity);
}

export async function saveSupply(db: Db, stationId: string, supply: Supply): Promise<void> {
  await db
    .insertInto("supplies")
    .values({ stationId, ...supply })
    .onConflict((conflict) => conflict.column("stationId").doUpdateSet(supply))
    .execute();
}
