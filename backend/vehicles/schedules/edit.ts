import { randomUUID } from "node:crypto";
import type { Address } from "viem";
import { readTime } from "../../domain/time/timestamp.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import type { Schedule, StartSchedule, StaySchedule } from "../../domain/vehicles/schedule.ts";
import type { Vehicle } from "../../domain/vehicles/vehicle.ts";
import { Problem } from "../../platform/problem.ts";
import { withChanges } from "../../platform/with-changes.ts";
import { getStation } from "../../stations/settings.ts";
import { getProfile } from "../../store/accounts/profiles.ts";
import type { Db } from "../../store/schema.ts";
import { findLocation } from "../../store/stations/locations.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { findSchedule, findSchedules, listSchedules } from "../../store/vehicles/schedules.ts";
import type { VehiclesContext } from "../context.ts";
import { getVehicle } from "../registry.ts";
import { currentOrNext } from "./recurrence.ts";
import { checkedRule } from "./rule.ts";
import { publishSchedule, removeSchedule, storeSchedule } from "./save.ts";

type Input<Kind> = Omit<Kind, "id" | "driver" | "dueAtMs" | "firedAtMs" | "createdAtMs" | "timeZone"> & {
  timeZone?: string;
};
export type NewSchedule = Input<StaySchedule> | Input<StartSchedule>;
export type ScheduleChanges = Partial<
  Omit<Input<StaySchedule>, "kind" | "vehicleId"> & Omit<Input<StartSchedule>, "kind">
>;

interface Batch {
  schedules: Schedule[];
  removedIds: string[];
}

const MAX_PER_WALLET = 10_000;
export const MAX_PER_VEHICLE = 100;
const MAX_STAY_DAYS = 31;

function invalid(message: string): Problem {
  return new Problem("invalid", "invalidSchedule", message);
}

/** Another driver's schedule counts as not found. */
export async function getSchedule(db: Db, driver: Address, id: string): Promise<Schedule> {
  const schedule = await findSchedule(db, id);
  if (schedule?.driver !== driver) throw new Problem("notFound", "unknownSchedule", "You have no such schedule.");
  return schedule;
}

export async function addSchedule(
  context: VehiclesContext,
  tx: Tx,
  driver: Address,
  input: NewSchedule,
): Promise<Schedule> {
  const schedule = await draft(context, tx, driver, input);
  if ((await listSchedules(tx.db, { driver, offset: MAX_PER_WALLET - 1, limit: 1 })).items.length > 0)
    throw new Problem("conflict", "tooManySchedules", `A wallet can have ${MAX_PER_WALLET} schedules.`);
  await enforceVehicleLimit(context, tx, schedule);
  return storeSchedule(context, tx, await checked(context, tx, schedule));
}

export async function changeSchedule(
  context: VehiclesContext,
  tx: Tx,
  before: Schedule,
  changes: ScheduleChanges,
): Promise<Schedule> {
  const schedule = withChanges(before, changes as Partial<Schedule>);
  if (schedule.kind === "start") schedule.end = schedule.start;
  if (schedule.vehicleId !== before.vehicleId) await enforceVehicleLimit(context, tx, schedule);
  // The owner of the location that it leaves is notified too.
  await publishSchedule(context, tx, before);
  return storeSchedule(context, tx, await checked(context, tx, schedule));
}

export async function addSchedules(
  context: VehiclesContext,
  tx: Tx,
  { driver }: Vehicle,
  inputs: NewSchedule[],
): Promise<Batch> {
  const schedules: Schedule[] = [];
  for (const input of inputs) schedules.push(await addSchedule(context, tx, driver, input));
  return { schedules, removedIds: [] };
}

/**
 * Makes these the vehicle's only schedules that are not over. One of the same kind and the same departure or start as
 * before keeps its id, and does not fire again.
 */
export async function replaceFutureSchedules(
  context: VehiclesContext,
  tx: Tx,
  { id: vehicleId, driver }: Vehicle,
  inputs: NewSchedule[],
): Promise<Batch> {
  const keyOf = ({ kind, end, timeZone }: Schedule): string => `${kind} ${readTime(end, timeZone).atMs}`;
  const future = (await findSchedules(tx.db, { vehicleId })).filter((it) => currentOrNext(it, context.clock.nowMs()));
  for (const schedule of future) await removeSchedule(context, tx, schedule);

  const schedules: Schedule[] = [];
  for (const input of inputs) {
    const key = keyOf(await draft(context, tx, driver, input));
    const at = future.findIndex((it) => keyOf(it) === key);
    const [same] = at < 0 ? [] : future.splice(at, 1);
    const kept = same && { id: same.id, firedAtMs: same.firedAtMs, createdAtMs: same.createdAtMs };
    schedules.push(await addSchedule(context, tx, driver, { ...input, ...kept }));
  }
  return { schedules, removedIds: future.map(({ id }) => id) };
}

async function draft({ clock }: VehiclesContext, { db }: Tx, driver: Address, input: NewSchedule): Promise<Schedule> {
  const timeZone = input.timeZone ?? (await getProfile(db, driver)).timeZone ?? "UTC";
  return { id: randomUUID(), driver, dueAtMs: null, firedAtMs: null, createdAtMs: clock.nowMs(), ...input, timeZone };
}

/** If the vehicle has the maximum number of schedules, removes the oldest one that is over. */
async function enforceVehicleLimit(context: VehiclesContext, tx: Tx, { driver, vehicleId }: Schedule): Promise<void> {
  const others = vehicleId === null ? [] : await findSchedules(tx.db, { driver, vehicleId });
  if (others.length < MAX_PER_VEHICLE) return;
  const nowMs = context.clock.nowMs();
  // A plain start is over as soon as it is due, and must still fire.
  const over = others.findLast((it) => (it.kind === "stay" || it.dueAtMs === null) && !currentOrNext(it, nowMs));
  if (!over) throw new Problem("conflict", "tooManySchedules", `A vehicle can have ${MAX_PER_VEHICLE} schedules.`);
  await removeSchedule(context, tx, over);
}

async function checked({ clock }: VehiclesContext, { db }: Tx, input: Schedule): Promise<Schedule> {
  const schedule = { ...input, rule: input.rule === null ? null : checkedRule(input.rule) };
  const vehicle = schedule.vehicleId === null ? undefined : await getVehicle(db, schedule.driver, schedule.vehicleId);
  if (schedule.kind === "stay") {
    const { start, end, timeZone, locationId } = schedule;
    const lengthMs = readTime(end, timeZone).atMs - readTime(start, timeZone).atMs;
    if (lengthMs <= 0) throw invalid("The departure must be after the arrival.");
    if (lengthMs > MAX_STAY_DAYS * DAY_MS) throw invalid(`A stay can last ${MAX_STAY_DAYS} days.`);
    if (schedule.enabled && !vehicle?.batteryWh)
      throw invalid("To charge to a target, give the vehicle's battery size.");
    if (locationId !== null && !(await findLocation(db, locationId)))
      throw new Problem("notFound", "unknownLocation", "There is no such location.");
  } else {
    const { id, name } = await getStation(db, schedule.stationId);
    // A charger that has never connected has not reported its connectors.
    const known = (await findConnectors(db, id)).map(({ connectorId }) => connectorId).filter(Boolean);
    if (known.length > 0 && !known.includes(schedule.connectorId))
      throw invalid(`${name} has no connector ${schedule.connectorId}.`);
  }
  if (!currentOrNext(schedule, clock.nowMs()) && schedule.enabled)
    throw invalid(schedule.rule ? "The rule gives no day in the next four years." : "That time has passed.");
  return schedule;
}
