import { z } from "zod";
import { walletOf } from "../../api/caller.ts";
import { route } from "../../api/route.ts";
import { requireStationOwner } from "../../api/routes/owner/stations.ts";
import { addressText, byId, hexText, iso, stationId, timeText } from "../../api/schemas/common.ts";
import { sessionSchema, sessionView } from "../../api/schemas/session.ts";
import { nextTimeOfDayMs } from "../../domain/time/wall-time.ts";
import { Problem } from "../../platform/problem.ts";
import { getCard } from "../../sessions/cards/registry.ts";
import { findVehicleCards } from "../../store/sessions/cards.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { getVehicle } from "../../vehicles/registry.ts";
import { devAccount, devKey } from "../dev-keys.ts";
import { QUIRKS } from "../virtual-charger/quirks.ts";
import type { Fleet } from "./fleet.ts";
import { PERSONAS } from "./personas.ts";
import { GARAGE } from "./stations.ts";
import type { VisitorCars } from "./visitor-cars.ts";

const GARAGE_OUTLET = { stationId: GARAGE.id, connectorId: 1 };
const ARRIVAL = { time: "18:00", latestMs: 2 * 3600_000, percent: 30 };
const USUAL_BATTERY_WH = 60_000;

const place = z.object({ stationId, connectorId: z.int().min(1) });

const demoSchema = z.object({
  personas: z.array(
    z.object({
      role: z.enum(PERSONAS.map(({ role }) => role)),
      name: z.string(),
      address: addressText,
      privateKey: hexText,
    }),
  ),
  generatedUntil: timeText.nullable().meta({ description: "Sessions that were created before this are made up" }),
  virtualStations: z.array(z.string()),
  cars: z.array(place).meta({ description: "Where visitors' cars are plugged in" }),
});

export type DemoView = z.input<typeof demoSchema>;

/** What the portal needs to let a visitor try the demo. They wait for `ready`, as the server listens before its fleet is up. */
export function visitorRoutes(ready: Promise<{ fleet: Fleet; cars: VisitorCars }>) {
  return [
    nightRoute(ready),
    route({
      method: "get",
      path: "/api/demo",
      summary: "The demo's personas with their keys, which everyone knows, and its virtual chargers",
      access: "anyone",
      reply: demoSchema,
      handle: async ({ portal }) => {
        const { fleet, cars } = await ready;
        return {
          personas: PERSONAS.map(({ role, name, key }) => {
            return { role, name, address: devAccount(key).address, privateKey: devKey(key) };
          }),
          generatedUntil: iso(portal.generatedUntilMs ?? null),
          virtualStations: fleet.ids(),
          cars: cars.list(),
        };
      },
    }),
    route({
      method: "post",
      path: "/api/demo/cars",
      summary: "Plug a car into a virtual charger. The clock runs fast while it charges",
      access: "anyone",
      body: place,
      reply: z.object({}),
      handle: async (_services, { body }) => (await ready).cars.plugIn(body).then(() => ({})),
    }),
    route({
      method: "post",
      path: "/api/demo/taps",
      summary: "Plug a car in, and hold one of the signed-in driver's cards to the virtual charger",
      access: "wallet",
      body: place.extend({ cardId: byId.shape.id }),
      reply: sessionSchema,
      status: 201,
      handle: async (services, { caller, body }) => {
        const { db } = services.store;
        const { fleet, cars } = await ready;
        const card = await getCard(db, walletOf(caller), body.cardId);
        const here = async () =>
          (await findLiveSessions(db, body.stationId)).find((it) => it.connectorId === body.connectorId);
        if (await here()) throw new Problem("conflict", "connectorBusy", "This connector is in use. Choose another.");
        await cars.plugIn(body);
        const session = (await fleet.charger(body.stationId).tap(body.connectorId, card.token)) && (await here());
        if (session) return sessionView(services, session);
        const advice = "Check that it is not blocked or expired, and that your deposit and its caps have room.";
        throw new Problem("conflict", "cardRefused", `The charger refused this card. ${advice}`);
      },
    }),
    route({
      method: "post",
      path: "/api/demo/chargers",
      summary: "Give a station of the signed-in owner a virtual charger, and with it a new password",
      access: "token",
      body: z.object({
        stationId,
        quirks: z.array(z.enum(QUIRKS)).optional().meta({ description: "How it misbehaves, until the demo ends" }),
      }),
      reply: z.object({}),
      status: 201,
      handle: async (services, { caller, body }) => {
        await requireStationOwner(services, caller, body.stationId);
        await (await ready).fleet.equip(body.stationId, body.quirks);
        return {};
      },
    }),
  ];
}

function nightRoute(ready: Promise<{ fleet: Fleet; cars: VisitorCars }>) {
  return route({
    method: "post",
    path: "/api/demo/nights",
    summary: "Move the clock to the evening, and plug one of the signed-in driver's vehicles in at the shared garage",
    access: "wallet",
    body: z.object({ vehicleId: byId.shape.id }),
    reply: z.object({}),
    status: 201,
    handle: async ({ store: { db }, clock }, { caller, body }) => {
      const { fleet, cars } = await ready;
      const vehicle = await getVehicle(db, walletOf(caller), body.vehicleId);
      const card = (await findVehicleCards(db, [vehicle.id])).find(
        ({ kind, blocked }) => kind !== "contract" && !blocked,
      );
      if (!card) throw new Problem("conflict", "addPort", "First give the vehicle a charging port or a card.");
      // The jump in time would take any other charge far past its budget.
      for (const id of fleet.ids()) {
        if ((await findLiveSessions(db, id)).some(({ status }) => status === "starting" || status === "charging"))
          throw new Problem("conflict", "connectorBusy", "Another car is charging on the demo's clock. Let it finish.");
      }

      const arrivalMs = nextTimeOfDayMs(ARRIVAL.time, GARAGE.timeZone, clock.nowMs() - ARRIVAL.latestMs);
      await fleet.advance(Math.max(0, Math.ceil((arrivalMs - clock.nowMs()) / 1000)));
      const charger = fleet.charger(GARAGE.id);
      await charger.plugIn(GARAGE_OUTLET.connectorId, {
        powerW: vehicle.maxAcPowerW ?? GARAGE.ratedPowerW,
        batteryWh: vehicle.batteryWh ?? USUAL_BATTERY_WH,
        stateOfChargePercent: ARRIVAL.percent,
      });
      if (!(await charger.tap(GARAGE_OUTLET.connectorId, card.token))) {
        await charger.unplug(GARAGE_OUTLET.connectorId);
        throw new Problem("conflict", "cardRefused", "The charger refused it. Check that your deposit has room.");
      }
      // The first sample and then the plan must exist before the clock speeds up.
      await charger.tick();
      await fleet.advance(0);
      await cars.plugIn(GARAGE_OUTLET, "night");
      return {};
    },
  });
}
