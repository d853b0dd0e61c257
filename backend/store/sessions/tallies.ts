import { sql } from "kysely";
import type { Tally } from "../../domain/metering/types.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { readTariff } from "../chain/tariffs.ts";
import type { Db } from "../schema.ts";
import { precompile } from "../sql/precompile.ts";
import { isTransaction } from "./sessions.ts";

/* The session's columns that a meter reading needs. */

const COLUMNS = ["number", "driver", "owner", "ratedPowerW", "timeZone", "authorizedAtMs", "dueAtMs"] as const;

export type Tallied = Pick<Session, "id" | "budget" | (typeof COLUMNS)[number]> & { tally: Tally; tariff: Tariff };
export type RunningFigures = Pick<Session, "usage" | "cost" | "powerW" | "stateOfChargePercent"> & { tally: Tally };

const selectTallied = precompile((db, { stationId, transactionId }: { stationId: string; transactionId: string }) =>
  db
    .selectFrom("sessions")
    .select(["id", "budget", "tally", ...COLUMNS])
    .select(sql<string>`(select "tariff" from "tariffs" where "tariffs"."id" = "tariffId")`.as("tariff"))
    .where(isTransaction(stationId, transactionId)),
);

/** Undefined unless the newest session under this id has a tally. */
export async function findTallied(db: Db, stationId: string, transactionId: string): Promise<Tallied | undefined> {
  const [row] = (await selectTallied(db, { stationId, transactionId })).sort((a, b) => b.number - a.number);
  if (!row?.tally) return undefined;
  return { ...row, budget: BigInt(row.budget), tally: JSON.parse(row.tally), tariff: readTariff(row.tariff) };
}

type Columns = Record<"id" | "usage" | "cost" | "tally", string> &
  Pick<Session, "powerW" | "stateOfChargePercent"> & { energyWh: number };

const updateFigures = precompile((db, { id, usage, energyWh, cost, powerW, stateOfChargePercent, tally }: Columns) =>
  db.updateTable("sessions").set({ usage, energyWh, cost, powerW, stateOfChargePercent, tally }).where("id", "=", id),
);

export async function saveRunningFigures(db: Db, id: string, figures: RunningFigures): Promise<void> {
  const { usage, powerW, stateOfChargePercent } = figures;
  await updateFigures(db, {
    id,
    usage: JSON.stringify(usage),
    energyWh: usage.energyWh,
    cost: String(figures.cost),
    powerW,
    stateOfChargePercent,
    tally: JSON.stringify(figures.tally),
  });
}

export async function saveTally(db: Db, id: string, tally: Tally): Promise<void> {
  await db
    .updateTable("sessions")
    .set({ tally: JSON.stringify(tally) })
    .where("id", "=", id)
    .execute();
}

/** Unlike any other change of a session, this keeps its tally. */
export async function setDueTime(db: Db, id: string, dueAtMs: number): Promise<void> {
  await db.updateTable("sessions").set({ dueAtMs }).where("id", "=", id).execute();
}
