import { z } from "zod";
import type { Occurrence, Schedule } from "../../domain/vehicles/schedule.ts";
import { line } from "../../platform/line.ts";
import type { Db } from "../../store/schema.ts";
import { findLocation } from "../../store/stations/locations.ts";
import { findStation } from "../../store/stations/stations.ts";
import { findLastAction } from "../../store/vehicles/charge-actions.ts";
import { findVehicle } from "../../store/vehicles/vehicles.ts";
import { currentOrNext } from "../../vehicles/schedules/recurrence.ts";
import { actionSchema, actionView } from "./charge-action.ts";
import { amountText, byId, iso, readerTimeZone, stationId, timeText, uint } from "./common.ts";
import { percent } from "./vehicle.ts";

const time = z.iso
  .datetime({ local: true, offset: true, error: "must be a date and time, as 2030-01-31T07:00" })
  .refine((text) => text.startsWith("20"), "must be in this century")
  .refine((text) => !/\.\d*[1-9]/.test(text), "must be in whole seconds")
  .meta({ description: "What the clocks of `timeZone` show, or a moment if it has an offset" });

const timing = {
  timeZone: readerTimeZone,
  rule: line(300).nullable().meta({ description: "An iCalendar RRULE for the days of the departure or start" }),
  enabled: z.boolean(),
};

const stay = {
  ...timing,
  arrival: time,
  departure: time,
  targetPercent: percent.min(1),
  arrivalPercent: percent.nullable().meta({ description: "How full it is expected to arrive" }),
  locationId: byId.shape.id.nullable().meta({ description: "Null for wherever it is plugged in" }),
};

const start = {
  ...timing,
  start: time,
  stationId,
  connectorId: z.uint32().min(1),
  spendingLimit: uint(96).refine((value) => value > 0n, "must be more than 0"),
};

const defaults = { rule: timing.rule.default(null), enabled: timing.enabled.default(true) };
const newStay = z.strictObject({
  ...stay,
  ...defaults,
  kind: z.literal("stay"),
  arrivalPercent: stay.arrivalPercent.default(null),
  locationId: stay.locationId.default(null),
});
const newStart = z.strictObject({ ...start, ...defaults, kind: z.literal("start") });
const optionalVehicleId = byId.shape.id.nullable();

/** For a vehicle that the path names. */
export const newScheduleOfVehicle = z.discriminatedUnion("kind", [newStay, newStart]);
export const newSchedule = z.discriminatedUnion("kind", [
  newStay.extend({ vehicleId: byId.shape.id }),
  newStart.extend({ vehicleId: optionalVehicleId.default(null) }),
]);

export const SCHEDULE_CHANGES = {
  stay: z.strictObject({ ...stay, vehicleId: byId.shape.id }).partial(),
  start: z.strictObject({ ...start, vehicleId: optionalVehicleId }).partial(),
};

const occurrenceSchema = z.object({ startsAt: timeText, endsAt: timeText });

const common = z.object({
  id: z.string(),
  vehicleId: z.string().nullable(),
  vehicleName: z.string().nullable(),
  timeZone: z.string(),
  rule: z.string().nullable(),
  enabled: z.boolean(),
  next: occurrenceSchema.nullable().meta({ description: "The occurrence that is under way or next. Null if over" }),
  lastStart: actionSchema.nullable().meta({ description: "The last time that it tried to begin a session" }),
  createdAt: timeText,
});

export const scheduleSchema = z.discriminatedUnion("kind", [
  common.extend({
    kind: z.literal("stay"),
    arrival: z.string(),
    departure: z.string(),
    targetPercent: z.number(),
    arrivalPercent: z.number().nullable(),
    locationId: z.string().nullable(),
    locationName: z.string().nullable(),
  }),
  common.extend({
    kind: z.literal("start"),
    start: z.string(),
    stationId: z.string(),
    stationName: z.string().nullable(),
    connectorId: z.int(),
    spendingLimit: amountText,
  }),
]);

/** What the owner of its location sees of a schedule. */
export const expectedVisitSchema = occurrenceSchema.extend({
  kind: z.enum(["stay", "start"]),
  repeats: z.boolean(),
  stationId: z.string().nullable(),
  connectorId: z.int().nullable(),
});

export type ScheduleView = z.input<typeof scheduleSchema>;
export type ScheduleRequest = z.input<typeof newSchedule>;
export type ExpectedVisitView = z.input<typeof expectedVisitSchema>;

function occurrenceView({ startMs, endMs }: Occurrence): z.input<typeof occurrenceSchema> {
  return { startsAt: iso(startMs), endsAt: iso(endMs) };
}

export async function scheduleView(db: Db, schedule: Schedule, nowMs: number): Promise<ScheduleView> {
  const { id, vehicleId, timeZone, rule, enabled } = schedule;
  const next = currentOrNext(schedule, nowMs);
  const lastStart = await findLastAction(db, id);
  const shared = {
    id,
    vehicleId,
    timeZone,
    rule,
    enabled,
    vehicleName: (await findVehicle(db, vehicleId ?? ""))?.name ?? null,
    next: next ? occurrenceView(next) : null,
    lastStart: lastStart ? await actionView(db, lastStart) : null,
    createdAt: iso(schedule.createdAtMs),
  };
  if (schedule.kind === "start") {
    const { kind, start, stationId, connectorId, spendingLimit } = schedule;
    const stationName = (await findStation(db, stationId))?.name ?? null;
    return { ...shared, kind, start, stationId, stationName, connectorId, spendingLimit: String(spendingLimit) };
  }
  const { kind, start: arrival, end: departure, targetPercent, arrivalPercent, locationId } = schedule;
  const locationName = (await findLocation(db, locationId ?? ""))?.name ?? null;
  return { ...shared, kind, arrival, departure, targetPercent, arrivalPercent, locationId, locationName };
}

export function expectedVisitView(schedule: Schedule, nowMs: number): ExpectedVisitView | undefined {
  const next = currentOrNext(schedule, nowMs);
  const { stationId = null, connectorId = null } = schedule.kind === "start" ? schedule : {};
  return (
    next && { ...occurrenceView(next), kind: schedule.kind, repeats: schedule.rule !== null, stationId, connectorId }
  );
}
