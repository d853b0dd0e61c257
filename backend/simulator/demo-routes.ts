import { z } from "zod";
import { route } from "../api/route.ts";
import { stationPassword } from "../api/routes/owner/stations.ts";
import { address, amountText, iso, stationId, timeText, timeZone, uint } from "../api/schemas/common.ts";
import { stablecoinText } from "../api/schemas/desk.ts";
import { ownedStationSchema, ownedStationView } from "../api/schemas/station.ts";
import { parseAmount } from "../domain/pricing/amount.ts";
import { PRESETS } from "../domain/pricing/tariff.ts";
import { line } from "../platform/line.ts";
import type { NetworkControls } from "./network-controls.ts";

const FAUCET_AMOUNT = parseAmount("1000");
const FAUCET_STABLECOIN = 100;
const MAX_ADVANCE_SECONDS = 366 * 24 * 3600;

const price = uint(80).default(0n);
const minuteOfDay = z.int().min(0).max(1439).default(0);

const tariffBody = z.strictObject({
  startFee: price,
  perKwh: price,
  offPeakPerKwh: price,
  perMinute: price,
  idlePerMinute: price,
  idleGraceSeconds: z.uint32().default(0),
  offPeakStartMinute: minuteOfDay,
  offPeakEndMinute: minuteOfDay,
  timeZone: timeZone.optional().meta({ description: "The station's by default" }),
});

/** The routes that only the demo has. They hold every role's key. */
export function demoRoutes(network: () => NetworkControls) {
  return [
    route({
      method: "post",
      path: "/api/demo/stations",
      summary: "Admit a station on the chain, and let its charger connect",
      access: "operator",
      body: z.object({
        id: stationId,
        password: stationPassword,
        ratedPowerW: z
          .int()
          .min(1)
          .max(2 ** 24 - 1),
        timeZone: timeZone.default("UTC"),
        tariff: z.union([z.enum(["fast", "normal"]), tariffBody]),
        name: line(100).optional(),
        owner: address.optional(),
      }),
      reply: ownedStationSchema,
      status: 201,
      handle: async (services, { body: { tariff, ...station } }) => {
        const terms =
          typeof tariff === "string"
            ? PRESETS[tariff].id
            : { ...tariff, timeZone: tariff.timeZone ?? station.timeZone };
        return ownedStationView(services, await network().addStation({ ...station, tariff: terms }));
      },
    }),
    route({
      method: "post",
      path: "/api/demo/faucet",
      summary: "Give an address 1,000 CHG, and no ETH",
      access: "anyone",
      body: z.object({ address }),
      reply: z.object({ amount: amountText }),
      handle: async (_services, { body }) => {
        await network().give(body.address, FAUCET_AMOUNT);
        return { amount: String(FAUCET_AMOUNT) };
      },
    }),
    route({
      method: "post",
      path: "/api/demo/stablecoin",
      summary: "Give an address 100 of the desk's play stablecoin, and no ETH",
      access: "anyone",
      body: z.object({ address }),
      reply: z.object({ amount: stablecoinText }),
      handle: async (_services, { body }) => ({
        amount: String(await network().giveStablecoin(body.address, FAUCET_STABLECOIN)),
      }),
    }),
    route({
      method: "post",
      path: "/api/demo/clock",
      summary: "Move the backend's and the chain's clock, and run what falls due",
      access: "operator",
      body: z.object({ advanceSeconds: z.number().min(0).max(MAX_ADVANCE_SECONDS) }),
      reply: z.object({ now: timeText }),
      handle: async ({ clock }, { body }) => {
        await network().advance(body.advanceSeconds);
        return { now: iso(clock.nowMs()) };
      },
    }),
  ];
}
