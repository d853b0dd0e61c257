import { z } from "zod";
import { resolveFlag } from "../../accounts/flags/resolve.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { finishMs, type SessionPlan, SHORTFALL_CAUSES } from "../../domain/vehicles/plan.ts";
import type { Vehicle } from "../../domain/vehicles/vehicle.ts";
import { scheduleSchema, scheduleView } from "../../stations/power/views.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import { findStation } from "../../store/stations/stations.ts";
import { findLastAction } from "../../store/vehicles/charge-actions.ts";
import { findPlan } from "../../store/vehicles/plans.ts";
import { capabilitiesOf, findInterventions } from "../../vehicles/interventions.ts";
import { findWhereabouts } from "../../vehicles/pairing.ts";
import { perKwhAt, pricePeriods } from "../../vehicles/planner/prices.ts";
import { savingOf } from "../../vehicles/smart/saving.ts";
import { CHARGING_STATES, endReasonOf, stateOf } from "../../vehicles/smart/status.ts";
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
  cutShort: z.boolean().meta({ description: "The session would have expired before the wished deadline" }),
  chargeNow: z.boolean(),
  periods: scheduleSchema.meta({ description: "Past and future" }),
  prices: z.array(z.object({ from: timeText, perKwh: amountText })),
  resumesAt: timeText.nullable(),
  finishesAt: timeText.nullable(),
  shortfall: z.object({ cause: z.enum(SHORTFALL_CAUSES), missingWh: z.int() }).nullable(),
  saving: z
    .object({ energyWh: z.int(), cost: amountText, costAtOnce: amountText, saved: z.string(), final: z.boolean() })
    .nullable()
    .meta({ description: "`saved` is in base units, and can be below 0. A forecast until the session is settled" }),
  endReason: z.string().nullable().meta({ description: "`target`, or why it ended early" }),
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
type PlanView = z.input<typeof planSchema>;

export async function chargingView(services: Services, vehicle: Vehicle): Promise<ChargingView> {
  const { db } = services.store;
  const nowMs = services.clock.nowMs();
  const whereabouts = await findWhereabouts(db, vehicle.id);
  const { pairing, live, latest } = whereabouts;
  const [plan, tariff] = latest ? [await findPlan(db, latest.id), await getTariff(db, latest.tariffId)] : [];
  const station = pairing && (await findStation(db, pairing.stationId));
  const location = station && (await findStationLocation(db, station.id));
  const interventions = await findInterventions(services, vehicle, whereabouts, plan);
  const isOn = await resolveFlag(db, "smartCharging", { stationId: station?.id, user: vehicle.driver });
  const action = await findLastAction(db, vehicle.id);
  const resumesAtMs = plan && resumeMs(plan, nowMs);
  const isCheaperLater = !!tariff && !!resumesAtMs && perKwhAt(tariff, resumesAtMs) < perKwhAt(tariff, nowMs);
  const state = live ? stateOf(live, plan, { nowMs, isCheaperLater }) : pairing ? "pluggedIn" : "unplugged";
  return {
    now: iso(nowMs),
    state,
    interventions,
    capabilities: capabilitiesOf(interventions, whereabouts, isOn),
    percent:
      latest && (live || (vehicle.reported?.atMs ?? 0) < (latest.endedAtMs ?? 0)) ? percentOf(latest, plan) : null,
    chargeRateW: state.startsWith("waiting") ? 0 : (live?.powerW ?? null),
    pluggedInChargerId: station?.id ?? null,
    charger: station
      ? { name: station.name, connectorId: pairing.connectorId, online: services.chargers.isOnline(station.id) }
      : null,
    location: location ? locationView(location) : null,
    session: latest
      ? {
          id: latest.id,
          startedAt: iso(latest.startedAtMs),
          endedAt: iso(latest.endedAtMs),
          energyWh: latest.usage.energyWh,
        }
      : null,
    plan: latest && plan && tariff ? planView(latest, plan, tariff, nowMs) : null,
    lastAction: action ? await actionView(db, action) : null,
  };
}

function resumeMs({ periods }: SessionPlan, nowMs: number): number | undefined {
  const next = periods.findIndex(({ fromMs }) => fromMs > nowMs);
  return periods[next - 1]?.powerW === 0 ? periods[next]?.fromMs : undefined;
}

function percentOf({ stateOfChargePercent, usage }: Session, plan: SessionPlan | undefined): number | null {
  if (stateOfChargePercent !== null || !plan?.goal) return stateOfChargePercent;
  const { targetPercent, energyWh, batteryWh } = plan.goal;
  return Math.min(100, Math.round(targetPercent - (100 * (energyWh - usage.energyWh)) / batteryWh));
}

function planView(session: Session, plan: SessionPlan, tariff: Tariff, nowMs: number): PlanView | null {
  const { goal, periods, shortfall } = plan;
  const { endedAtMs, startedAtMs, createdAtMs, control } = session;
  if (!goal || (periods.length === 0 && endedAtMs === null)) return null;
  const endMs = Math.min(endedAtMs ?? Infinity, finishMs(periods));
  const shown = [
    ...periods.filter(({ fromMs }) => fromMs < endMs),
    ...(endMs < Infinity ? [{ fromMs: endMs, powerW: 0 }] : []),
  ];
  const prices = pricePeriods(tariff, startedAtMs ?? createdAtMs, Math.max(goal.deadlineMs, shown.at(-1)?.fromMs ?? 0));
  const saving = savingOf(session, plan, tariff);
  const { scheduleId, targetPercent, minimumPercent, isCutShort: cutShort } = goal;
  return {
    scheduleId,
    targetPercent,
    minimumPercent,
    cutShort,
    deadline: iso(goal.deadlineMs),
    chargeNow: control.isChargeNow === true,
    periods: scheduleView(shown),
    prices: prices.map(({ fromMs, perKwh }) => ({ from: iso(fromMs), perKwh: String(perKwh) })),
    resumesAt: iso((endedAtMs === null && resumeMs(plan, nowMs)) || null),
    finishesAt: iso(endMs < Infinity ? endMs : null),
    shortfall: (endedAtMs === null && shortfall) || null,
    saving: saving
      ? {
          energyWh: saving.energyWh,
          cost: String(saving.cost),
          costAtOnce: String(saving.costAtOnce),
          saved: String(saving.costAtOnce - saving.cost),
          final: session.status === "settled",
        }
      : null,
    endReason: endReasonOf(session, plan),
  };
}
