import type { Address } from "viem";
import type { Period } from "../domain/power/schedule.ts";
import type { Session } from "../domain/sessions/session.ts";
import type { Clock } from "../domain/time/clock.ts";
import { plannedFinishMs, type SessionPlan } from "../domain/vehicles/plan.ts";
import type { Vehicle } from "../domain/vehicles/vehicle.ts";
import { queueNotice } from "../notifications/push/queue.ts";
import { envelope, findRecipients, queueEvent } from "../notifications/webhooks/queue.ts";
import { scheduleView } from "../stations/power/views.ts";
import type { Tx } from "../store/store.ts";

interface VehicleData {
  vehicleId: string;
  driver: Address;
  name: string;
}

interface PlanData extends VehicleData {
  sessionId: string;
  targetPercent: number;
  deadline: string;
  finishesAt: string | null;
  periods: { from: string; powerW: number }[];
  shortfall: NonNullable<SessionPlan["shortfall"]> | null;
}

export type VehicleEvent =
  | {
      type: "vehicle.created" | "vehicle.changed" | "vehicle.deleted";
      data: VehicleData & { reportedPercent: number | null };
    }
  | { type: "plan.changed" | "plan.late"; data: PlanData };

export function emitVehicleEvent(
  { clock }: { clock: Clock },
  tx: Tx,
  type: Extract<VehicleEvent["type"], `vehicle.${string}`>,
  { id: vehicleId, driver, name, reported }: Vehicle,
): Promise<void> {
  return emit(clock, tx, { type, data: { vehicleId, driver, name, reportedPercent: reported?.percent ?? null } });
}

/** Tells of a plan that its charger has taken, where it differs from the one before. */
export async function emitPlanEvents(
  { clock }: { clock: Clock },
  tx: Tx,
  { session, vehicle }: { session: Session; vehicle: Vehicle },
  before: SessionPlan | undefined,
  plan: SessionPlan,
): Promise<void> {
  const { goal, periods, shortfall = null } = plan;
  if (!goal || periods.length === 0) return;
  const finishesAtMs = plannedFinishMs(plan);
  const data = {
    vehicleId: vehicle.id,
    driver: vehicle.driver,
    name: vehicle.name,
    sessionId: session.id,
    targetPercent: goal.targetPercent,
    deadline: new Date(goal.deadlineMs).toISOString(),
    finishesAt: finishesAtMs < Infinity ? new Date(finishesAtMs).toISOString() : null,
    periods: scheduleView(periods),
    shortfall,
  };
  if (outlineOf(before) !== outlineOf(plan)) await emit(clock, tx, { type: "plan.changed", data });
  if (!shortfall || before?.shortfall) return;
  await emit(clock, tx, { type: "plan.late", data });
  await queueNotice(
    tx.db,
    { kind: "planLate", subjectId: session.id },
    { recipients: [vehicle.driver] },
    clock.nowMs(),
  );
}

function outlineOf(plan: SessionPlan | undefined): string {
  const periods: Period[] = plan?.periods ?? [];
  return JSON.stringify([periods, plan?.goal?.targetPercent, plan?.goal?.deadlineMs]);
}

/** Only its driver sees a vehicle, so neither the operator's webhooks nor the plug-in are told. */
async function emit(clock: Clock, { db }: Tx, { type, data }: VehicleEvent): Promise<void> {
  const recipients = await findRecipients(db, { driver: data.driver, owner: null, stationId: null }, type);
  const event = envelope(type, data, clock.nowMs());
  for (const recipient of recipients) if (recipient.subscriber === data.driver) await queueEvent(db, recipient, event);
}
