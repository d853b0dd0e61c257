import { sql } from "kysely";
import type { Address } from "viem";
import type { SessionPlan } from "../../domain/vehicles/plan.ts";
import type { Db } from "../schema.ts";
import { fromJson, toJson } from "../sql/json.ts";

export async function findPlan(db: Db, sessionId: string): Promise<SessionPlan | undefined> {
  const row = await db.selectFrom("plans").select("plan").where("sessionId", "=", sessionId).executeTakeFirst();
  return row && fromJson<SessionPlan>(row.plan);
}

export async function savePlan(db: Db, sessionId: string, sessionPlan: SessionPlan): Promise<void> {
  const plan = toJson(sessionPlan);
  await db
    .insertInto("plans")
    .values({ sessionId, plan })
    .onConflict((conflict) => conflict.column("sessionId").doUpdateSet({ plan }))
    .execute();
}

export interface PlannedSession {
  plan: SessionPlan;
  startedAtMs: number | null;
  endedAtMs: number | null;
  energyWh: number;
}

/** An owner's sessions at a station that have had a plan. Other work runs between two stations. */
export async function* readPlannedSessions(
  db: Db,
  { stationId, owner, sinceMs }: { stationId: string; owner: Address; sinceMs: number },
): AsyncGenerator<PlannedSession> {
  const rows = await db
    .selectFrom("sessions")
    .innerJoin("plans", "plans.sessionId", "sessions.id")
    .select(["plan", "owner", "startedAtMs", "endedAtMs", "energyWh"])
    .where("stationId", "=", stationId)
    .where("createdAtMs", ">=", sinceMs)
    .execute();
  for (const row of rows) if (row.owner === owner) yield { ...row, plan: fromJson<SessionPlan>(row.plan) };
  await new Promise(setImmediate);
}

/** The stations that have a vehicle's live session, a running plan or a hold. Each is read from a short index of its own. */
export async function findPlannedStationIds(db: Db): Promise<string[]> {
  const live = db.selectFrom("sessions").where(sql<boolean>`"vehicleId" is not null and "endedAtMs" is null`);
  const held = db
    .selectFrom("chargingProfiles")
    .leftJoin("sessions", "sessions.id", "chargingProfiles.sessionId")
    .select("chargingProfiles.stationId")
    .where(sql<boolean>`"plan" is not null and ("sessionId" is null or "endedAtMs" is null)`);
  const rows = [...(await live.select("stationId").execute()), ...(await held.execute())];
  return [...new Set(rows.flatMap(({ stationId }) => stationId ?? []))];
}
