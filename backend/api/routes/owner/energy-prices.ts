import { z } from "zod";
import { DAY_MS, HOUR_MS } from "../../../domain/time/units.ts";
import { toJson } from "../../../store/sql/json.ts";
import { energyPricesOf, type Location } from "../../../store/stations/locations.ts";
import { changeLocation, getLocation } from "../../../vehicles/locations.ts";
import { findSiteSaving } from "../../../vehicles/smart/site-saving.ts";
import { walletOf } from "../../caller.ts";
import { type RequestById, route } from "../../route.ts";
import { instant, iso, timeText } from "../../schemas/common.ts";
import type { Services } from "../../services.ts";

const MAX_HOURS = 14 * 24;
const SAVING_DAYS = 30;

const signedText = z.string().meta({ description: "Base units, and can be below 0" });
const perKwh = z
  .string({ error: "must be a whole number of base units as a string" })
  .regex(/^-?\d{1,24}$/, "must be a whole number of base units as a string")
  .transform(BigInt);

const pricesRequest = z.strictObject({
  daily: z
    .array(perKwh)
    .length(24)
    .nullable()
    .default(null)
    .meta({ description: "For every day, from midnight in the location's zone" }),
  hours: z
    .array(z.strictObject({ from: instant, perKwh }))
    .max(MAX_HOURS)
    .default([])
    .transform((hours) =>
      hours.map(({ from, perKwh }) => ({ fromMs: from, perKwh })).sort((a, b) => a.fromMs - b.fromMs),
    )
    .refine(
      (hours) => hours.every(({ fromMs }, at) => fromMs >= (hours[at - 1]?.fromMs ?? -Infinity) + HOUR_MS),
      "must not overlap",
    )
    .meta({ description: "Single hours, as from a day-ahead market. They replace the daily price" }),
});

const pricesSchema = z.object({
  daily: z.array(signedText).nullable(),
  hours: z.array(z.object({ from: timeText, perKwh: signedText })),
});

export type EnergyPricesView = z.input<typeof pricesSchema>;

function pricesView(location: Location): EnergyPricesView {
  const { daily = null, hours = [] } = energyPricesOf(location) ?? {};
  return {
    daily: daily?.map(String) ?? null,
    hours: hours.map(({ fromMs, perKwh }) => ({ from: iso(fromMs), perKwh: String(perKwh) })),
  };
}

function readLocation({ store }: Services, { caller, params }: RequestById): Promise<Location> {
  return getLocation(store.db, walletOf(caller), params.id);
}

export const energyPriceRoutes = [
  route({
    method: "get",
    path: "/api/owner/locations/{id}/energy-prices",
    summary: "What the owner pays for a location's energy, by the hour",
    access: "wallet",
    reply: pricesSchema,
    handle: (services, request) => readLocation(services, request).then(pricesView),
  }),
  route({
    method: "put",
    path: "/api/owner/locations/{id}/energy-prices",
    summary: "Replace a location's energy prices. Among hours that cost a driver the same, plans take its cheapest",
    access: "wallet",
    body: pricesRequest,
    reply: pricesSchema,
    handle: (services, { caller, params, body }) =>
      services.store.write(async (tx) => {
        const location = await getLocation(tx.db, walletOf(caller), params.id);
        const energyPrices = body.daily || body.hours.length > 0 ? toJson(body) : null;
        return pricesView(await changeLocation(services, tx, location, { energyPrices }));
      }),
  }),
  route({
    method: "get",
    path: "/api/owner/locations/{id}/energy-saving",
    summary: `What plans have saved on a location's energy in ${SAVING_DAYS} days, against charging at once`,
    access: "wallet",
    reply: z.object({
      sessions: z
        .int()
        .meta({ description: "Those whose hours all had a price. Running ones count at their forecast" }),
      energyWh: z.int(),
      cost: signedText,
      costAtOnce: signedText,
      saved: signedText,
    }),
    handle: async (services, request) => {
      const sinceMs = services.clock.nowMs() - SAVING_DAYS * DAY_MS;
      const { cost, costAtOnce, ...counts } = await findSiteSaving(
        services.store.db,
        await readLocation(services, request),
        sinceMs,
      );
      return { ...counts, cost: String(cost), costAtOnce: String(costAtOnce), saved: String(costAtOnce - cost) };
    },
  }),
];
