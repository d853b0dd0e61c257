import { z } from "zod";
import { walletOf } from "../../api/caller.ts";
import { route } from "../../api/route.ts";
import { requireStationOwner } from "../../api/routes/owner/stations.ts";
import { addressText, byId, hexText, iso, stationId, timeText } from "../../api/schemas/common.ts";
import { sessionSchema, sessionView } from "../../api/schemas/session.ts";
import { Problem } from "../../platform/problem.ts";
import { getCard } from "../../sessions/cards/registry.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { devAccount, devKey } from "../dev-keys.ts";
import type { Fleet } from "./fleet.ts";
import { nightRoute } from "./night.ts";
import { PERSONAS } from "./personas.ts";
import type { VisitorCars } from "./visitor-cars.ts";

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
      handle: async ({ store: { db } }, { caller, body }) => {
        const { fleet, cars } = await ready;
        const card = await getCard(db, walletOf(caller), body.cardId);
        const here = async () =>
          (await findLiveSessions(db, body.stationId)).find((it) => it.connectorId === body.connectorId);
        if (await here()) throw new Problem("conflict", "connectorBusy", "This connector is in use. Choose another.");
        await cars.plugIn(body);
        const session = (await fleet.charger(body.stationId).tap(body.connectorId, card.token)) && (await here());
        if (session) return sessionView(session);
        const advice = "Check that it is not blocked or expired, and that your deposit and its caps have room.";
        throw new Problem("conflict", "cardRefused", `The charger refused this card. ${advice}`);
      },
    }),
    route({
      method: "post",
      path: "/api/demo/chargers",
      summary: "Give a station of the signed-in owner a virtual charger, and with it a new password",
      access: "token",
      body: z.object({ stationId }),
      reply: z.object({}),
      status: 201,
      handle: async (services, { caller, body }) => {
        await requireStationOwner(services, caller, body.stationId);
        await (await ready).fleet.equip(body.stationId);
        return {};
      },
    }),
  ];
}
