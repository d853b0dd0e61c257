import type { Schedule } from "../../domain/vehicles/schedule.ts";
import { findLocation, findStationLocation } from "../../store/stations/locations.ts";
import type { Tx } from "../../store/store.ts";
import { deleteActions } from "../../store/vehicles/charge-actions.ts";
import { deleteSchedule, saveSchedule } from "../../store/vehicles/schedules.ts";
import type { VehiclesContext } from "../context.ts";
import { currentOrNext, nextDueMs } from "./recurrence.ts";

type Context = Pick<VehiclesContext, "clock" | "changes">;

/** Saves it with the time at which it is next due. To fire one, store it with its `dueAtMs` as `firedAtMs`. */
export async function storeSchedule(context: Context, tx: Tx, input: Schedule): Promise<Schedule> {
  const nowMs = context.clock.nowMs();
  const schedule = { ...input, dueAtMs: nextDueMs(input, nowMs) };
  await saveSchedule(tx.db, schedule, currentOrNext(schedule, nowMs)?.endMs ?? null);
  await publishSchedule(context, tx, schedule);
  return schedule;
}

export async function removeSchedule(context: Context, tx: Tx, schedule: Schedule): Promise<void> {
  await deleteSchedule(tx.db, schedule.id);
  await deleteActions(tx.db, schedule.id);
  await publishSchedule(context, tx, schedule);
}

/** Notifies its driver, and the owner of its location. */
export async function publishSchedule({ changes }: Context, tx: Tx, schedule: Schedule): Promise<void> {
  const location =
    schedule.kind === "start"
      ? await findStationLocation(tx.db, schedule.stationId)
      : await findLocation(tx.db, schedule.locationId ?? "");
  const owner = location?.owner ?? null;
  tx.afterCommit(() => changes.publish({ type: "schedule", id: schedule.id, audience: [schedule.driver, owner] }));
  // A stay sets its vehicle's goal, so the vehicle has changed too.
  if (schedule.kind === "stay")
    tx.afterCommit(() => changes.publish({ type: "vehicle", id: schedule.vehicleId, audience: [schedule.driver] }));
}
