import { z } from "zod";
import { findSchedules, listSchedules } from "../../../store/vehicles/schedules.ts";
import { getVehicle } from "../../../vehicles/registry.ts";
import {
  addSchedule,
  addSchedules,
  changeSchedule,
  getSchedule,
  MAX_PER_VEHICLE,
  type NewSchedule,
  replaceFutureSchedules,
  type ScheduleChanges,
} from "../../../vehicles/schedules/edit.ts";
import { soonestSchedule } from "../../../vehicles/schedules/recurrence.ts";
import { removeSchedule } from "../../../vehicles/schedules/save.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { byId, mapPage, page, pageQuery } from "../../schemas/common.ts";
import {
  newSchedule,
  newScheduleOfVehicle,
  SCHEDULE_CHANGES,
  scheduleSchema,
  scheduleView,
} from "../../schemas/schedule.ts";
import { writeForDriver } from "../../write-for-driver.ts";

function toNewSchedule(body: z.output<typeof newScheduleOfVehicle>, vehicleId: string | null): NewSchedule {
  if (body.kind === "start") return { ...body, vehicleId, end: body.start };
  const { arrival, departure, ...rest } = body;
  return { ...rest, vehicleId: vehicleId ?? "", start: arrival, end: departure };
}

export const customerScheduleRoutes = [
  route({
    method: "get",
    path: "/api/customer/schedules",
    summary: "The signed-in driver's schedules, or those of a vehicle or at a location. The next to begin is first",
    access: "wallet",
    query: pageQuery.extend({ vehicleId: byId.shape.id.optional(), locationId: byId.shape.id.optional() }),
    reply: page(scheduleSchema),
    handle: async ({ store: { db }, clock }, { caller, query }) =>
      mapPage(await listSchedules(db, { ...query, driver: walletOf(caller) }), (it) =>
        scheduleView(db, it, clock.nowMs()),
      ),
  }),
  route({
    method: "post",
    path: "/api/customer/schedules",
    summary: "Add a schedule: a stay with a target charge, or a plain start",
    access: "wallet",
    body: newSchedule,
    reply: scheduleSchema,
    status: 201,
    handle: (services, { caller, body }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        const schedule = await addSchedule(services, tx, driver, toNewSchedule(body, body.vehicleId));
        return scheduleView(tx.db, schedule, services.clock.nowMs());
      }),
  }),
  route({
    method: "get",
    path: "/api/customer/schedules/{id}",
    summary: "A schedule",
    access: "wallet",
    reply: scheduleSchema,
    handle: async ({ store: { db }, clock }, { caller, params }) =>
      scheduleView(db, await getSchedule(db, walletOf(caller), params.id), clock.nowMs()),
  }),
  route({
    method: "patch",
    path: "/api/customer/schedules/{id}",
    summary: "Change a schedule, or turn it on or off. Its kind stays",
    access: "wallet",
    body: SCHEDULE_CHANGES.stay.extend(SCHEDULE_CHANGES.start.shape),
    reply: scheduleSchema,
    handle: (services, { caller, params, body: { arrival, departure, ...body }, response }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        const before = await getSchedule(tx.db, driver, params.id);
        // Refuses the fields of the other kind.
        SCHEDULE_CHANGES[before.kind].parse(response.req.body ?? {});
        const changes: ScheduleChanges = { ...body, start: arrival ?? body.start, end: departure };
        return scheduleView(tx.db, await changeSchedule(services, tx, before, changes), services.clock.nowMs());
      }),
  }),
  route({
    method: "delete",
    path: "/api/customer/schedules/{id}",
    summary: "Delete a schedule",
    access: "wallet",
    reply: z.object({}),
    handle: (services, { caller, params }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        await removeSchedule(services, tx, await getSchedule(tx.db, driver, params.id));
        return {};
      }),
  }),
  route({
    method: "post",
    path: "/api/customer/vehicles/{id}/schedules",
    summary: "Add several schedules to a vehicle, all or none, or replace those that are not over",
    access: "wallet",
    body: z.strictObject({
      schedules: z.array(newScheduleOfVehicle).max(MAX_PER_VEHICLE),
      replaceFutureSchedules: z.boolean().default(false).meta({
        description:
          "Deletes the vehicle's other unfinished schedules. One whose departure or start is unchanged keeps its id",
      }),
    }),
    reply: z.object({ schedules: z.array(scheduleSchema), removedIds: z.array(z.string()) }),
    handle: (services, { caller, params, body }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        const vehicle = await getVehicle(tx.db, driver, params.id);
        const newSchedules = body.schedules.map((it) => toNewSchedule(it, vehicle.id));
        const add = body.replaceFutureSchedules ? replaceFutureSchedules : addSchedules;
        const { schedules, removedIds } = await add(services, tx, vehicle, newSchedules);
        const views = schedules.map((it) => scheduleView(tx.db, it, services.clock.nowMs()));
        return { schedules: await Promise.all(views), removedIds };
      }),
  }),
  route({
    method: "get",
    path: "/api/customer/vehicles/{id}/schedules/next",
    summary: "A vehicle's schedule that is under way, or else its next. Null if it has none",
    access: "wallet",
    reply: scheduleSchema.nullable(),
    handle: async ({ store: { db }, clock }, { caller, params }) => {
      const { id } = await getVehicle(db, walletOf(caller), params.id);
      const found = soonestSchedule(await findSchedules(db, { vehicleId: id }), clock.nowMs());
      return found ? scheduleView(db, found.schedule, clock.nowMs()) : null;
    },
  }),
];
