import { z } from "zod";
import { cardToken, PORT_TYPES } from "../../domain/sessions/card.ts";
import { CHARGE_SOURCES, isStale, VEHICLE_LIMITS, type Vehicle } from "../../domain/vehicles/vehicle.ts";
import { line } from "../../platform/line.ts";
import type { Db } from "../../store/schema.ts";
import { findVehicleCards } from "../../store/sessions/cards.ts";
import { findWhereabouts } from "../../vehicles/pairing.ts";
import { findStateOfCharge } from "../../vehicles/state-of-charge.ts";
import { byId, iso, timeText, timeZone } from "./common.ts";

export const percent = z.number().min(0).max(100);

function within({ min, max }: { min: number; max: number }) {
  return z.int().min(min).max(max).nullable();
}

const smartCharging = z.strictObject({
  enabled: z.boolean(),
  targetPercent: percent.min(1),
  minimumPercent: percent.meta({ description: "Up to here it charges at once, whatever the price" }),
  readyBy: z.iso.time({ precision: -1, error: "must be a time of day, as 07:00" }),
  timeZone,
});

const portRequest = z.strictObject({
  macAddress: line(40)
    .refine((text) => /^[\dA-F]{12}$/.test(cardToken(text)), "must be a MAC address of 12 hex digits")
    .meta({ description: "In any usual spelling" }),
  type: z.enum(PORT_TYPES).nullable().optional(),
  blocked: z.boolean().optional(),
});

export const vehicleChanges = z
  .strictObject({
    name: line(VEHICLE_LIMITS.name),
    model: line(VEHICLE_LIMITS.model).nullable(),
    plate: line(VEHICLE_LIMITS.plate).nullable(),
    notes: line(VEHICLE_LIMITS.notes).nullable(),
    batteryWh: within(VEHICLE_LIMITS.batteryWh).meta({ description: "What it takes from empty to full" }),
    maxAcPowerW: within(VEHICLE_LIMITS.maxAcPowerW),
    maxDcPowerW: within(VEHICLE_LIMITS.maxDcPowerW),
    minPowerW: within(VEHICLE_LIMITS.minPowerW).meta({ description: "A plan gives it at least this, or nothing" }),
    canResume: z
      .boolean()
      .meta({ description: "False if it does not charge again after a pause. No plan then pauses it" }),
    ports: z
      .array(portRequest)
      .max(VEHICLE_LIMITS.ports)
      .meta({ description: "Each pays from the deposit, as a card" }),
    cardIds: z.array(byId.shape.id).max(VEHICLE_LIMITS.cards).meta({ description: "The cards that stand for it" }),
    smartCharging: smartCharging.partial(),
  })
  .partial();

export const newVehicle = vehicleChanges.required({ name: true });

export const endpointRequest = z.strictObject({
  url: line(2000),
  header: z
    .strictObject({
      name: z
        .string()
        .regex(/^[\w-]{1,100}$/, "must be a header's name, as Authorization")
        .refine(
          (name) => !/^(host|connection|upgrade|expect|te|trailer|transfer-encoding|content-.*|proxy-.*)$/i.test(name),
          "is a header that we set ourselves",
        ),
      value: line(4000)
        .regex(/^[ -~]*$/, "must be plain ASCII")
        .optional()
        .meta({ description: "Never shown again. Leave it out to keep the saved one, on the same server" }),
    })
    .nullable()
    .default(null),
  path: z.string().trim().max(200).default("").meta({ description: "Where the number is, as `data.cars[0].level`" }),
  unit: z.enum(["percent", "fraction"]).default("percent"),
});

export const vehicleSchema = z.object({
  id: z.string(),
  name: z.string(),
  model: z.string().nullable(),
  plate: z.string().nullable(),
  notes: z.string().nullable(),
  batteryWh: z.int().nullable(),
  maxAcPowerW: z.int().nullable(),
  maxDcPowerW: z.int().nullable(),
  minPowerW: z.int().nullable(),
  canResume: z.boolean(),
  ports: z.array(z.object({ macAddress: z.string(), type: z.enum(PORT_TYPES).nullable(), blocked: z.boolean() })),
  cardIds: z.array(z.string()),
  smartCharging,
  pluggedInChargerId: z.string().nullable().meta({ description: "The station where it is plugged in" }),
  stateOfCharge: z.object({ percent, source: z.enum(CHARGE_SOURCES), at: timeText, stale: z.boolean() }).nullable(),
  chargeEndpoint: z
    .object({
      url: z.string(),
      headerName: z.string().nullable(),
      path: z.string(),
      unit: z.enum(["percent", "fraction"]),
      checkedAt: timeText.nullable(),
      failure: z.string().nullable().meta({ description: "Why the last request failed" }),
    })
    .nullable(),
  createdAt: timeText,
});

export type VehicleView = z.input<typeof vehicleSchema>;
export type VehicleRequest = z.input<typeof newVehicle>;
export type EndpointRequest = z.input<typeof endpointRequest>;

export async function vehicleView(db: Db, vehicle: Vehicle, nowMs: number): Promise<VehicleView> {
  const { id, name, model, plate, notes, batteryWh, maxAcPowerW, maxDcPowerW, smartCharging, endpoint } = vehicle;
  const cards = await findVehicleCards(db, [id]);
  const charge = await findStateOfCharge(db, vehicle, nowMs);
  return {
    id,
    name,
    model,
    plate,
    notes,
    batteryWh,
    maxAcPowerW,
    maxDcPowerW,
    minPowerW: vehicle.minPowerW,
    canResume: vehicle.canResume,
    smartCharging,
    ports: cards
      .filter(({ kind }) => kind === "vehicle")
      .map(({ token, portType, blocked }) => ({ macAddress: token.replace(/..\B/g, "$&:"), type: portType, blocked })),
    cardIds: cards.filter(({ kind }) => kind !== "vehicle").map((card) => card.id),
    pluggedInChargerId: (await findWhereabouts(db, id)).pairing?.stationId ?? null,
    stateOfCharge: charge && {
      percent: charge.percent,
      source: charge.source,
      at: iso(charge.atMs),
      stale: isStale(charge, nowMs),
    },
    chargeEndpoint: endpoint && {
      url: endpoint.url,
      headerName: endpoint.header?.name ?? null,
      path: endpoint.path,
      unit: endpoint.unit,
      checkedAt: iso(endpoint.checkedAtMs),
      failure: endpoint.failure,
    },
    createdAt: iso(vehicle.createdAtMs),
  };
}
