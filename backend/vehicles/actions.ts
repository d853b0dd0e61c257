import { randomUUID } from "node:crypto";
import type { Session } from "../domain/sessions/session.ts";
import type { Vehicle } from "../domain/vehicles/vehicle.ts";
import { Problem } from "../platform/problem.ts";
import { askToStop } from "../sessions/lifecycle/requests.ts";
import { changeSession } from "../sessions/lifecycle/save.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { askToStopDirectly } from "../sessions/unstored/stop-directly.ts";
import type { Db } from "../store/schema.ts";
import { findSession } from "../store/sessions/sessions.ts";
import type { Tx } from "../store/store.ts";
import { type ChargeAction, insertAction } from "../store/vehicles/charge-actions.ts";
import { findWhereabouts } from "./pairing.ts";
import { publishVehicle } from "./registry.ts";
import { startFromDeposit } from "./remote-start.ts";

export type NewAction = Omit<ChargeAction, "number">;

export interface Outcome {
  state: "pending" | "confirmed" | "failed";
  failure: { code: string; detail: string } | null;
}

/** Does something to a session and records it, or records why it could not be done. */
export async function recordAction(
  tx: Tx,
  fields: Pick<ChargeAction, "subjectId" | "kind" | "createdAtMs">,
  perform: () => Promise<Session>,
): Promise<NewAction> {
  const action: NewAction = { ...fields, id: randomUUID(), sessionId: null, failureCode: null, failureDetail: null };
  try {
    action.sessionId = (await tx.attempt(perform)).id;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    Object.assign(action, { failureCode: error.code, failureDetail: error.message });
  }
  await insertAction(tx.db, action);
  return action;
}

/** A command to a vehicle goes to its charger. Starting one that waits for its plan means "charge now". */
export async function commandVehicle(
  oracle: Oracle,
  tx: Tx,
  vehicle: Vehicle,
  kind: ChargeAction["kind"],
): Promise<NewAction> {
  const { id, driver } = vehicle;
  const { pairing, live } = await findWhereabouts(tx.db, id);
  publishVehicle(oracle, tx, vehicle);
  return recordAction(tx, { subjectId: id, kind, createdAtMs: oracle.clock.nowMs() }, async () => {
    if (kind === "stop") return askToStop(oracle, tx, requireLive(live), "driver");
    if (live) return override(oracle, tx, live, true);
    if (!pairing)
      throw new Problem("conflict", "notPluggedIn", "The vehicle is not plugged in at one of our chargers.");
    if (!oracle.chargers.isOnline(pairing.stationId))
      throw new Problem("conflict", "chargerOffline", "The charger is offline.");
    return startFromDeposit(oracle, tx, { ...pairing, driver, vehicleId: id, isChargeNow: true });
  });
}

/** For a stop that could not be stored. Its action is not stored either. */
export async function stopVehicleDirectly(oracle: Oracle, { id }: Vehicle): Promise<NewAction> {
  const { live } = await findWhereabouts(oracle.store.db, id);
  const { id: sessionId } = await askToStopDirectly(oracle, requireLive(live), "driver");
  const createdAtMs = oracle.clock.nowMs();
  return {
    id: randomUUID(),
    subjectId: id,
    kind: "stop",
    createdAtMs,
    sessionId,
    failureCode: null,
    failureDetail: null,
  };
}

/** Overrides the plan of the running session, or returns to it. */
export async function setChargeNow(oracle: Oracle, tx: Tx, vehicle: Vehicle, isOn: boolean): Promise<void> {
  await override(oracle, tx, requireLive((await findWhereabouts(tx.db, vehicle.id)).live), isOn);
  publishVehicle(oracle, tx, vehicle);
}

function requireLive(live: Session | undefined): Session {
  if (!live) throw new Problem("conflict", "notCharging", "The vehicle has no session under way.");
  return live;
}

async function override(oracle: Oracle, tx: Tx, session: Session, isChargeNow: boolean): Promise<Session> {
  if (session.control.stop) throw new Problem("conflict", "sessionEnding", "The vehicle's session is ending.");
  return changeSession(oracle, tx, session, { control: { ...session.control, isChargeNow } });
}

/** An action's state follows from its session's. */
export async function findOutcome(db: Db, action: NewAction): Promise<Outcome> {
  const failed = (code: string, detail: string): Outcome => ({ state: "failed", failure: { code, detail } });
  const session = action.sessionId === null ? undefined : await findSession(db, action.sessionId);
  if (!session) return failed(action.failureCode ?? "unknownSession", action.failureDetail ?? "Its session is gone.");
  const { transactionId, endedAtMs, cancelReason, control, status } = session;
  if (action.kind === "stop") {
    if (endedAtMs !== null) return { state: "confirmed", failure: null };
    if (status === "held") return failed("noAnswer", "The charger never said that it had stopped.");
  } else {
    if (transactionId !== null) return { state: "confirmed", failure: null };
    if (control.start.state === "rejected") return failed("rejected", "The charger refused to start.");
    if (endedAtMs !== null && control.start.state === "unsent" && !control.stop)
      return failed("chargerOffline", "The charger was offline.");
    if (endedAtMs !== null) return failed("notStarted", cancelReason ?? "The charger did not start.");
  }
  return { state: "pending", failure: null };
}
