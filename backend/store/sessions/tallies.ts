import { sql } from "kysely";
import type { Tally } from "../../domain/metering/tally.ts";
import type { MeteringContext } from "../../domain/metering/types.ts";
import type { Payer, PowerLimits } from "../../domain/metering/when-to-stop.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { readTariff } from "../chain/tariffs.ts";
import type { Db } from "../schema.ts";
import { precompile } from "../sql/precompile.ts";
import { isTransaction } from "./sessions.ts";

/* The session's columns that a meter reading needs. */

/** A tally, and what else its session was last judged by. */
export interface StoredTally {
  tally: Tally;
  context: Omit<MeteringContext, "tariff"> & PowerLimits;
  /** Absent if the session's driver pays. */
  payer?: Exclude<Payer, { is: "driver" }>;
  /** Its charger has been told to stop. */
  isStopping: boolean;
}

const COLUMNS = ["id", "number", "driver", "owner", "connectorId", "dueAtMs", "stateOfChargePercent"] as const;

export type Tallied = Pick<Session, "budget" | (typeof COLUMNS)[number]> & { stored: StoredTally; tariff: Tariff };
export type RunningFigures = Pick<Session, "usage" | "cost" | "powerW" | "stateOfChargePercent">;

function select(db: Db) {
  return db
    .selectFrom("sessions")
    .select(["budget", "tally", ...COLUMNS])
    .select(sql<string>`(select "tariff" from "tariffs" where "tariffs"."id" = "tariffId")`.as("tariff"));
}

type Row = Awaited<ReturnType<ReturnType<typeof select>["execute"]>>[number];

function toTallied(row: Row | undefined): Tallied | undefined {
  if (!row?.tally) return undefined;
  return { ...row, budget: BigInt(row.budget), stored: JSON.parse(row.tally), tariff: readTariff(row.tariff) };
}

const selectByTransaction = precompile(
  (db, { stationId, transactionId }: Record<"stationId" | "transactionId", string>) =>
    select(db).where(isTransaction(stationId, transactionId)),
);
const selectById = precompile((db, { id }: { id: string }) => select(db).where("id", "=", id));

/** Undefined unless the newest session under this id has a tally. */
export async function findTalliedByTransaction(
  db: Db,
  stationId: string,
  transactionId: string,
): Promise<Tallied | undefined> {
  return toTallied(
    (await selectByTransaction(db, { stationId, transactionId })).sort((a, b) => b.number - a.number)[0],
  );
}

export async function findTallied(db: Db, id: string): Promise<Tallied | undefined> {
  return toTallied((await selectById(db, { id }))[0]);
}

type Columns = Record<"id" | "usage" | "cost" | "tally", string> &
  Pick<Session, "powerW" | "stateOfChargePercent"> & { energyWh: number };

const updateFigures = precompile((db, { id, usage, energyWh, cost, powerW, stateOfChargePercent, tally }: Columns) =>
  db.updateTable("sessions").set({ usage, energyWh, cost, powerW, stateOfChargePercent, tally }).where("id", "=", id),
);

export async function saveRunningFigures(
  db: Db,
  id: string,
  figures: RunningFigures,
  stored: StoredTally,
): Promise<void> {
  const { usage, powerW, stateOfChargePercent } = figures;
  await updateFigures(db, {
    id,
    usage: JSON.stringify(usage),
    energyWh: usage.energyWh,
    cost: String(figures.cost),
    powerW,
    stateOfChargePercent,
    tally: JSON.stringify(stored),
  });
}

export async function saveTally(db: Db, id: string, stored: StoredTally): Promise<void> {
  await db
    .updateTable("sessions")
    .set({ tally: JSON.stringify(stored) })
    .where("id", "=", id)
    .execute();
}

/** Unlike any other change of a session, this keeps its tally. */
export async function setDueTime(db: Db, id: string, dueAtMs: number): Promise<void> {
  await db.updateTable("sessions").set({ dueAtMs }).where("id", "=", id).execute();
}
