import type { Activity } from "../../domain/metering/charger-message.ts";
import { budgetRunsOutAtMs, REACTION_MS } from "../../domain/metering/cut-off.ts";
import { attribute } from "../../domain/sessions/attribution.ts";
import { isAtStandstill, type StopReason, withStop } from "../../domain/sessions/control.ts";
import { nextStep, STOP_AGAIN_MS } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { type Observation, observe } from "../lifecycle/observe.ts";
import { gatherKnown } from "../messages/gather-known.ts";
import type { Oracle } from "../oracle.ts";
import { type Backlog, backlogOf, keptFor, keptMessages, withKeptStop } from "./backlog.ts";
import { stopUnknown } from "./stop-unknown.ts";

/* Stops charges with no write to the database. */

/** Well within the time that the cut-off allows for a stop. */
const JUDGE_EVERY_MS = 5000;

/** For a stop that could not be stored. Gives the session as it will be stored. */
export async function askToStopDirectly(oracle: Oracle, session: Session, reason: StopReason): Promise<Session> {
  if (session.endedAtMs !== null || session.stationId === null) return session;
  const backlog = backlogOf(oracle.backlogs, session.stationId);
  const control = withStop(withKeptStop(session.control, backlog.stops.get(session.id)), reason, oracle.clock.nowMs());
  if (control.stop) backlog.stops.set(session.id, control.stop);
  await stopIfDue(oracle, session.stationId, backlog, session);
  return { ...session, control };
}

/** Stops each charge of the station that should have ended, by what is stored and what is in its backlog. Never throws. */
export async function stopDueCharges(oracle: Oracle, stationId: string, backlog: Backlog): Promise<void> {
  const nowMs = oracle.clock.nowMs();
  if (nowMs < backlog.judgeAtMs) return;
  backlog.judgeAtMs = nowMs + JUDGE_EVERY_MS;
  const logFailure = (error: unknown): undefined =>
    void oracle.logger.error({ stationId, cause: errorSummary(error) }, "a charge could not be judged for its cut-off");

  const live = await findLiveSessions(oracle.store.db, stationId).catch(logFailure);
  if (!live) return;
  await attributeKept(oracle, stationId, backlog).catch(logFailure);
  for (const session of live) await stopIfDue(oracle, stationId, backlog, session).catch(logFailure);
  await stopUnknown(oracle, stationId, backlog).catch(logFailure);
}

async function stopIfDue(oracle: Oracle, stationId: string, backlog: Backlog, stored: Session): Promise<void> {
  const { id, transactionId } = stored;
  if (transactionId === null || !oracle.chargers.isOnline(stationId)) return;
  const nowMs = oracle.clock.nowMs();
  const observed = await observe(oracle.store.db, stored, nowMs, keptFor(backlog, id));
  // Its successor may have the same id.
  if (!observed || observed.metered.ended || observed.outlet.state === "superseded") return;
  if (isAtStandstill(observed.outlet)) return;

  const session = { ...stored, control: withKeptStop(stored.control, backlog.stops.get(id)) };
  const { stop } = session.control;
  if (stop?.state === "sent" && nowMs < stop.sentAtMs + STOP_AGAIN_MS) return;
  const cutOffAtMs = Math.min(observed.cutOffAtMs, backlog.kept.length > 0 ? blindCutOffMs(observed, nowMs) : Infinity);
  const reason = stop?.reason ?? reasonToStop(session, { ...observed, cutOffAtMs }, nowMs);
  if (!reason) return;

  backlog.stops.set(id, { state: "sent", reason, askedAtMs: stop?.askedAtMs ?? nowMs, sentAtMs: nowMs });
  oracle.logger.warn({ sessionId: id, reason }, "a stop is sent without being stored");
  void oracle.chargers.stop(stationId, transactionId);
}

async function attributeKept({ store }: Oracle, stationId: string, backlog: Backlog): Promise<void> {
  for (const kept of keptMessages(backlog).filter(({ sessionId }) => sessionId === undefined)) {
    const attribution = attribute(kept.message, await gatherKnown(store.db, stationId, kept.message));
    kept.sessionId = attribution.to === "session" ? attribution.session.id : null;
  }
}

/** A charger holds its later readings back behind one that we refuse, so it may have charged or idled since, whatever it last said. */
function blindCutOffMs({ metered, context: { tariff, ratedPowerW }, payer }: Observation, nowMs: number): number {
  if (payer.is === "owner") return Infinity;
  const budget = payer.is === "driver" ? payer.budget : 0n;
  const runsOutAtMs = (activity: Activity, powerW: number): number =>
    budgetRunsOutAtMs({ metered: { ...metered, activity }, tariff, ratedPowerW, budget, nowMs }, powerW) ?? Infinity;
  return Math.min(runsOutAtMs("charging", ratedPowerW), runsOutAtMs("pausedByVehicle", 0)) - REACTION_MS;
}

function reasonToStop(session: Session, observed: Observation, nowMs: number): StopReason | undefined {
  const step = nextStep(session, observed, nowMs);
  if (step.action === "sendStop") return step.reason;
  // Any other step gives the charge up, and then nobody watches its budget.
  return step.action === "wait" ? undefined : "missingStop";
}
