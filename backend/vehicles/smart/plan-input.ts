import { createHash } from "node:crypto";
import type { Metered } from "../../domain/metering/types.ts";
import { isDc, leastPowerW } from "../../domain/power/least-power.ts";
import { lowest, merged, type Period } from "../../domain/power/schedule.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Goal, SessionPlan } from "../../domain/vehicles/plan.ts";
import type { Vehicle } from "../../domain/vehicles/vehicle.ts";
import { latestEndMs } from "../../sessions/chargers/power-limits.ts";
import { observe } from "../../sessions/lifecycle/observe.ts";
import { allowedByCharger, allowedByOwner, type PowerState } from "../../stations/power/in-force.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { findPlan } from "../../store/vehicles/plans.ts";
import { findVehicle } from "../../store/vehicles/vehicles.ts";
import type { PlanningContext } from "./context.ts";
import { findChargeRequest, findGoal } from "./goal.ts";

/** A running session, with all that its plan depends on. */
export interface PlanInput {
  session: Session & { stationId: string };
  vehicle: Vehicle | undefined;
  tariff: Tariff;
  /** Null if it charges at all the power that is available. */
  goal: Goal | null;
  /** Present if it has a vehicle that wants a plan. */
  metered: Metered | undefined;
  /** It is paused until then, while we wait for the charger to report the state of charge. */
  waitsUntilMs: number | undefined;
  plan: SessionPlan | undefined;
  /** The most that vehicle, station and owner allow. A vehicle that takes less than `leastW` must still be offered that. */
  limits: [Period, ...Period[]];
  /** The least that its charger can offer, and its vehicle can take. */
  leastW: number;
  /** An owner's limit offers a power that only this vehicle cannot take. A plan makes that a pause of ours, which is free. */
  isOfferedTooLittle: boolean;
  /** The most that its vehicle takes. */
  vehicleW: number;
  /** The maximum that the connectors of its station share. */
  stationLimits: Period[];
  /** The most that it may draw under the profiles that its charger has, or may have. */
  mayDraw: Period[];
  /** A digest of the inputs. A plan with another one is out of date. */
  basis: string;
}

/** The start of a transaction seldom has a state of charge, and the first sample may. */
const FIRST_SAMPLE_MS = 2 * 60_000;

export function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64url").slice(0, 16);
}

export async function readPlanInput(
  context: PlanningContext,
  session: PlanInput["session"],
  power: PowerState,
  nowMs: number,
  pricesDigest: string | undefined,
): Promise<PlanInput> {
  const { db } = context.store;
  const { id, connectorId, ratedPowerW, vehicleId, control } = session;
  const vehicle = vehicleId === null ? undefined : await findVehicle(db, vehicleId);
  const plan = await findPlan(db, id);
  const request = vehicle && (await findChargeRequest(db, vehicle, session, nowMs));
  const metered = request && (await meteredOf(context, session, nowMs));
  const known = vehicle && metered && { vehicle, session, readings: metered.readings, earlier: plan?.goal ?? null };
  let goal = request && known ? await findGoal(db, request, known) : null;
  // A driver who starts a vehicle that is above its target wants to charge beyond it.
  if (control.isChargeNow && goal && goal.energyWh <= 0) goal = null;

  const mayWait = !control.isChargeNow && vehicle?.canResume !== false;
  const firstSampleMs = Math.ceil((session.createdAtMs + FIRST_SAMPLE_MS) / 1000) * 1000;
  const waitsUntilMs = request && !goal && mayWait && nowMs < firstSampleMs ? firstSampleMs : undefined;

  const span = { connectorId, fromMs: nowMs, toMs: Math.max(nowMs + 1, latestEndMs(session)) };
  const enteredW = (isDc(ratedPowerW) ? vehicle?.maxDcPowerW : vehicle?.maxAcPowerW) ?? ratedPowerW;
  const vehicleW = Math.min(enteredW, session.needs?.maxPowerW ?? Infinity);
  // A least power that is meant for fast chargers must not keep a vehicle from a slow one.
  const minPowerW = vehicle?.minPowerW ?? 0;
  const chargerLeastW = leastPowerW(ratedPowerW, power.supply);
  const leastW =
    minPowerW > Math.min(enteredW, ratedPowerW)
      ? chargerLeastW
      : Math.max(chargerLeastW, Math.ceil(Math.min(minPowerW, vehicleW)));
  const maxW = Math.min(Math.max(vehicleW, leastW), ratedPowerW);
  const stationLimits = allowedByOwner(power, { ...span, connectorId: 0 });
  const ownerLimits = allowedByOwner(power, span);
  const [first = { fromMs: nowMs, powerW: maxW }, ...later] = lowest(
    [ownerLimits, [{ fromMs: 0, powerW: maxW }]],
    nowMs,
    span.toMs,
  );
  const isLost = !power.profiles.some((one) => one.plan && one.sessionId === id);
  // If the charger refuses to renew a plan, the owner's limits replace it.
  if (isLost && plan?.periods.length) plan.basis = "";
  const possible = [allowedByCharger(power, span), ...(plan?.unsure ? [plan.unsure] : [])];
  const limitsBasis = [first.powerW, later, leastW, stationLimits[0]?.powerW, stationLimits.slice(1)];
  return {
    session,
    vehicle,
    goal,
    metered,
    waitsUntilMs,
    plan,
    limits: [first, ...later],
    leastW,
    isOfferedTooLittle: [first, ...later].some(({ powerW }) => powerW >= chargerLeastW && powerW < leastW),
    vehicleW,
    stationLimits,
    tariff: await getTariff(db, session.tariffId),
    mayDraw: merged(possible, nowMs, (powersW) => Math.min(ratedPowerW, Math.max(...powersW))),
    basis: digest([
      goal,
      waitsUntilMs,
      limitsBasis,
      session.tariffId,
      goal && control.isChargeNow,
      vehicle?.canResume,
      goal && pricesDigest,
    ]),
  };
}

/** Metering reads a session's whole history, so it is done once for each change of the session. */
async function meteredOf(context: PlanningContext, session: Session, nowMs: number): Promise<Metered | undefined> {
  const metered =
    context.meterings.get(session.id) ?? observe(context.store.db, session, nowMs).then((it) => it?.metered);
  context.meterings.set(session.id, metered);
  return metered.catch((error: unknown) => {
    context.meterings.delete(session.id);
    throw error;
  });
}
