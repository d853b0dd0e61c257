import { z } from "zod";
import type { Session } from "../../domain/sessions/session.ts";
import { SHORTFALL_CAUSES } from "../../domain/vehicles/plan.ts";
import type { Vehicle } from "../../domain/vehicles/vehicle.ts";
import { scheduleSchema, scheduleView } from "../../stations/power/views.ts";
import { findChargingStatus } from "../../vehicles/charging-status.ts";
import { CHARGING_STATES, type PlanSummary } from "../../vehicles/smart/status.ts";
import type { Services } from "../services.ts";
import { actionSchema, actionView } from "./charge-action.ts";
import { amountText, iso, timeText } from "./common.ts";
import { locationSchema, locationView } from "./location.ts";

const capability = z.object({ isCapable: z.boolean(), interventions: z.array(z.string()) });

const planSchema = z.object({
  scheduleId: z.string().nullable().meta({ description: "Null if it follows the standing preference" }),
  targetPercent: z.number(),
  minimumPercent: z.number(),
  deadline: timeText,
  cutShort: z.boolean().meta({ description: "The session would have expired before the requested deadline" }),
  chargeNow: z.boolean(),
  unbroken: z.boolean().meta({ description: "It has no pause, as the vehicle could not resume" }),
  periods: scheduleSchema.meta({ description: "Past and future" }),
  prices: z.array(z.object({ from: timeText, perKwh: amountText })),
  resumesAt: timeText.nullable(),
  finishesAt: timeText.nullable(),
  shortfall: z.object({ cause: z.enum(SHORTFALL_CAUSES), missingWh: z.int() }).nullable(),
  saving: z
    .object({ energyWh: z.int(), cost: amountText, costAtOnce: amountText, saved: z.string(), final: z.boolean() })
    .nullable()
    .meta({ description: "`saved` is in base units, and can be below 0. A forecast until the session is settled" }),
  endReason: z.string().nullable().meta({
    description:
      "`target`, or why it ended early: `unplugged`, `vehicle` (it took no more), `driver`, `owner`, `operator`, `budget`, `expiry`, `funding` or `missingStop`",
  }),
});

export const chargingSchema = z.object({
  now: timeText,
  state: z.enum(CHARGING_STATES),
  percent: z.number().nullable().meta({ description: "How full a planned session has made it" }),
  chargeRateW: z.number().nullable(),
  pluggedInChargerId: z.string().nullable(),
  charger: z.object({ name: z.string(), connectorId: z.int(), online: z.boolean() }).nullable(),
  location: locationSchema.nullable(),
  session: z
    .object({ id: z.string(), startedAt: timeText.nullable(), endedAt: timeText.nullable(), energyWh: z.int() })
    .nullable()
    .meta({ description: "The one that is under way, or else the last" }),
  plan: planSchema.nullable().meta({ description: "Of that session" }),
  lastAction: actionSchema.nullable(),
  capabilities: z.object({ startCharging: capability, stopCharging: capability, smartCharging: capability }),
  interventions: z.array(z.object({ code: z.string(), detail: z.string() })),
});

export type ChargingView = z.input<typeof chargingSchema>;

export async function chargingView(services: Services, vehicle: Vehicle): Promise<ChargingView> {
  const { nowMs, charger, location, session, plan, lastAction, ...status } = await findChargingStatus(
    services,
    vehicle,
  );
  return {
    now: iso(nowMs),
    ...status,
    pluggedInChargerId: charger?.station.id ?? null,
    charger: charger
      ? { name: charger.station.name, connectorId: charger.connectorId, online: charger.isOnline }
      : null,
    location: location ? locationView(location) : null,
    session: session
      ? {
          id: session.id,
          startedAt: iso(session.startedAtMs),
          endedAt: iso(session.endedAtMs),
          energyWh: session.usage.energyWh,
        }
      : null,
    plan: session && plan ? planView(session, plan) : null,
    lastAction: lastAction ? await actionView(services.store.db, lastAction) : null,
  };
}

function planView(session: Session, { goal, saving, ...plan }: PlanSummary): z.input<typeof planSchema> {
  return {
    scheduleId: goal.scheduleId,
    targetPercent: goal.targetPercent,
    minimumPercent: goal.minimumPercent,
    cutShort: goal.isCutShort,
    deadline: iso(goal.deadlineMs),
    chargeNow: session.control.isChargeNow,
    unbroken: plan.isUnbroken,
    periods: scheduleView(plan.periods),
    prices: plan.prices.map(({ fromMs, perKwh }) => ({ from: iso(fromMs), perKwh: String(perKwh) })),
    resumesAt: iso(plan.resumesAtMs),
    finishesAt: iso(plan.finishesAtMs),
    shortfall: plan.shortfall,
    saving: saving
      ? {
          energyWh: saving.energyWh,
          cost: String(saving.cost),
          costAtOnce: String(saving.costAtOnce),
          saved: String(saving.costAtOnce - saving.cost),
          final: session.status === "settled",
        }
      : null,
    endReason: plan.endReason,
  };
}
