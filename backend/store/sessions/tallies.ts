import type { Card } from "../../domain/sessions/card.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Guard } from "../guards.ts";
import type { Db } from "../schema.ts";
import { precompile } from "../sql/precompile.ts";
import { insertMessageRow, type MessageRow } from "./messages.ts";

/*
 * A running session's tally is in the memory of one node, and the session's row has that tally's stamp. Any other change
 * of the session clears the stamp. So a reading needs no read: its write finds the stamp, or does nothing.
 */

/** The session's columns that a meter reading changes. */
export interface RunningFigures extends Pick<Session, "id" | "powerW" | "stateOfChargePercent"> {
  stamp: string;
  nextStamp: string;
  /** JSON. */
  usage: string;
  energyWh: number;
  cost: string;
  /** Null if it stays as it is. */
  dueAtMs: number | null;
}

/** A message, and what it makes of its session. */
export interface Reading {
  /** Its station's. */
  guard: Guard;
  figures: RunningFigures;
  message: MessageRow;
}

function updateFigures(db: Db, figures: RunningFigures) {
  const { id, stamp, nextStamp, usage, energyWh, cost, powerW, stateOfChargePercent } = figures;
  return db
    .updateTable("sessions")
    .set({ usage, energyWh, cost, powerW, stateOfChargePercent, tally: nextStamp })
    .where("id", "=", id)
    .where("tally", "=", stamp)
    .returning("id");
}

const updateAlone = precompile(updateFigures);
// Apart, since SQLite rewrites the index of any column that is set.
const updateWithDueTime = precompile((db, figures: RunningFigures) =>
  updateFigures(db, figures).set({ dueAtMs: figures.dueAtMs }),
);

/** False, with nothing written, if the session has changed since its tally was stamped. */
export async function saveRunningFigures(db: Db, figures: RunningFigures): Promise<boolean> {
  return (await (figures.dueAtMs === null ? updateAlone : updateWithDueTime)(db, figures)).length > 0;
}

export async function saveReading(db: Db, { figures, message }: Reading): Promise<boolean> {
  if (!(await saveRunningFigures(db, figures))) return false;
  await insertMessageRow(db, message);
  return true;
}

/** Has the running sessions of a card, its parent and its children judged in full at their next message. */
export async function clearStamps(db: Db, { id, parentId, driver }: Card): Promise<void> {
  const children = db.selectFrom("cards").select("id").where("parentId", "=", id);
  await db
    .updateTable("sessions")
    .set({ tally: null })
    .where("driver", "=", driver)
    .where("status", "=", "charging")
    .where((where) => where.or([where("cardId", "in", [id, parentId ?? id]), where("cardId", "in", children)]))
    .execute();
}
