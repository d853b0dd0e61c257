import { isSilentSinceRestart } from "../../domain/metering/still-drawing.ts";
import { isLost } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import { advance } from "../../sessions/lifecycle/advance.ts";
import { type Observation, observe } from "../../sessions/lifecycle/observe.ts";
import { changeSession } from "../../sessions/lifecycle/save.ts";
import { backlogOf } from "../../sessions/unstored/backlog.ts";
import { guards } from "../../store/guards.ts";
import { findSession, findSessionByTransaction } from "../../store/sessions/sessions.ts";
import { findOpenAlerts } from "../../store/stations/alerts.ts";
import { findProfiles } from "../../store/stations/charging-profiles.ts";
import { findConnector, findConnectors, updateConnector } from "../../store/stations/stations.ts";
import { noteCondition } from "../alerts.ts";
import type { Target } from "../commands/command.ts";
import { sendAndCheck } from "../commands/send.ts";
import { hasCode, queueForStation } from "../power/calls.ts";
import { ID_BASES } from "../power/generated-profiles.ts";
import { sendClear } from "../power/plan.ts";
import { recordProfiles } from "../power/record.ts";
import type { ForcedStop, Watch } from "./state.ts";

/* The record of what was done to end a charge, which its owner is told of, and which is undone afterwards. */

const SUBJECT = { source: "server", subject: "stop" } as const;

export const NOTHING_DONE: ForcedStop = { transactionId: "", isLimited: false, isClosed: false, wasReset: false };

/** A charge whose connector was not known has left only its alert. */
export async function loadForcedStops({ store, station, clock }: Target, watch: Watch): Promise<void> {
  const alerts = (await findOpenAlerts(store.db, station.id)).filter(({ subject }) => subject === SUBJECT.subject);
  const stored = new Map(alerts.map(({ connectorId }) => [connectorId, { ...NOTHING_DONE }]));
  for (const { connectorId, forcedStop } of await findConnectors(store.db, station.id))
    if (forcedStop !== null) stored.set(connectorId, JSON.parse(forcedStop));
  watch.forcedStops = new Map([...stored, ...watch.forcedStops]);
  if (watch.forcedStops.size > 0) watch.undoAtMs = clock.nowMs();
}

/** Stopping needs no disk, so a write that fails waits with the station's backlog. */
export async function writeOrKeep(
  { backlogs, station }: Target,
  name: string,
  write: () => Promise<void>,
): Promise<void> {
  backlogs.get(station.id)?.writes.delete(name);
  await write().catch(() => backlogOf(backlogs, station.id).writes.set(name, write));
}

export function saveForcedStop(target: Target, connectorId: number, done: ForcedStop | undefined): Promise<void> {
  const place = { stationId: target.station.id, connectorId };
  return writeOrKeep(target, `forced stop ${connectorId}`, () =>
    target.store.write(({ db }) => updateConnector(db, place, { forcedStop: done ? JSON.stringify(done) : null }), {
      guard: guards.station(place.stationId),
    }),
  );
}

/** Any move may be what makes the vehicle stand still, so its driver owes no idle time from the first one on. */
export function noteHeldBack(target: Target, sessionId: string): Promise<void> {
  const nowMs = target.clock.nowMs();
  if (target.backlogs.get(target.station.id)?.writes.has(sessionId)) return Promise.resolve();
  return writeOrKeep(target, sessionId, () =>
    target.store.write(
      async (tx) => {
        const session = await findSession(tx.db, sessionId);
        if (session?.endedAtMs !== null || session.control.heldBackSinceMs !== null) return;
        const control = { ...session.control, heldBackSinceMs: nowMs };
        await advance(target, tx, await changeSession(target, tx, session, { control }));
      },
      { guard: guards.station(target.station.id) },
    ),
  );
}

export async function reportForcedStop(
  target: Target,
  connectorId: number,
  done: ForcedStop,
  isExhausted: boolean,
): Promise<void> {
  const detail = [
    done.isLimited && "We have limited the charge to zero.",
    done.isClosed && "We have taken the connector out of service until the charge is over.",
    done.wasReset && "We have reset the charger.",
    isExhausted && "Nothing that we can send stops it, and the energy may go unpaid. Please stop it at the charger.",
  ].filter(Boolean);
  const fault = {
    code: "stopIgnored",
    summary: "The charger did not stop when it was told to",
    detail: detail.join(" ") || "A reset is the only means left. It waits until it would end no other charge.",
  };
  target.logger.warn({ stationId: target.station.id, connectorId, detail: fault.detail }, "a charger ignores a stop");
  await saveForcedStop(target, connectorId, done);
  await writeOrKeep(target, `alert ${connectorId}`, () =>
    noteCondition(target, target.station.id, { ...SUBJECT, connectorId, fault }),
  );
}

/** Undoes each forced stop whose charge is over. What the charger does not undo now is tried again. */
export async function undoForcedStops(target: Target, watch: Watch): Promise<void> {
  const { store, station, clock } = target;
  watch.undoAtMs = watch.forcedStops.size > 0 ? clock.nowMs() + MINUTE_MS : Infinity;
  for (const [connectorId, done] of watch.forcedStops) {
    const session = await findSessionByTransaction(store.db, station.id, done.transactionId);
    const observed = session && (await observe(store.db, session, clock.nowMs()));
    const isStopping = watch.transactions.get(done.transactionId)?.stopping && !observed?.metered.ended;
    const mayRun = isStopping || (session?.control.stop && !(await isOver(target, session, observed)));
    // A closed connector has no reason to speak again, so a status that it does not confirm could keep it closed for good.
    const isUnheard =
      session && isGivenUp(session) && isLost(session.control.outlet) && !watch.statuses.has(connectorId);

    // The outlet first: the limit binds only this charge.
    if (done.isClosed && (!mayRun || isUnheard)) {
      await reopen(target, connectorId);
      done.isClosed = false;
      if (mayRun) await saveForcedStop(target, connectorId, done);
    }
    if (mayRun) continue;
    if (done.isLimited) await queueForStation(target, () => liftLimit(target, ID_BASES.stop + connectorId));
    done.isLimited = false;
    await saveForcedStop(target, connectorId, undefined);
    await writeOrKeep(target, `end of alert ${connectorId}`, () =>
      noteCondition(target, station.id, { ...SUBJECT, connectorId }),
    );
    watch.forcedStops.delete(connectorId);
  }
}

async function reopen(target: Target, connectorId: number): Promise<void> {
  const connector = await findConnector(target.store.db, target.station.id, connectorId);
  if (typeof connector?.closure === "string") return;
  await sendAndCheck(target, target.protocol.control.changeAvailability(true, connectorId), ["Accepted", "Scheduled"]);
}

/** A charger should drop it with its transaction, but this is one that does not do as it should. */
async function liftLimit(target: Target, id: number): Promise<void> {
  await sendClear(target, { id }).catch((error: unknown) => {
    if (!hasCode(error, "rejected", "unsupported")) throw error;
  });
  if ((await findProfiles(target.store.db, target.station.id)).some(({ profile }) => profile.id === id))
    await recordProfiles(target, (stored) => stored.filter(({ profile }) => profile.id !== id));
}

/** A refused stop counts as a sign that the charger has lost the session, so only its connector can show that it has. */
export async function isOver(
  { store, station }: Target,
  session: Session,
  observed: Observation | undefined,
  isDrawing = false,
): Promise<boolean> {
  const { connectorId, endedAtMs } = session;
  const state = observed?.outlet.state ?? "finished";
  if (state === "finished" || state === "superseded") return true;
  if (isDrawing || (state === "inUse" && endedAtMs === null)) return false;
  const { status, activity } = (await findConnector(store.db, station.id, connectorId)) ?? {};
  if (status === "occupied" || status === "preparing") return activity === "idle" || activity === "vacant";
  if (connectorId > 0 && status !== "unavailable" && status !== "faulted") return true;
  // These hide whether the transaction goes on, as an unknown connector does. Our own closure causes the first.
  return isGivenUp(session) || isSilentSinceRestart(observed?.messages ?? []);
}

function isGivenUp({ status, endedAtMs }: Session): boolean {
  return status === "held" || endedAtMs !== null;
}
