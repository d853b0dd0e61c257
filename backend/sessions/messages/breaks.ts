import { isDeepStrictEqual } from "node:util";
import type { Sign } from "../../domain/metering/charger-message.ts";
import { mayBeRunning } from "../../domain/sessions/attribution.ts";
import { startAwaited, startDue, stopDue } from "../../domain/sessions/control.ts";
import { START_REPORTED_WITHIN_MS } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { guards } from "../../store/guards.ts";
import { findOuterMessages } from "../../store/sessions/messages.ts";
import { findLiveSessions, findSession, hasLiveSession } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";
import type { Absence } from "../chargers/contacts.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { insertConnectorEvent } from "./insert-connector-event.ts";

/** Enough to reach past the signs of earlier breaks. */
const LAST_MESSAGES = 8;

/** The silence before the charger's present connection. */
export function lastSilence({ contacts, clock }: Oracle, stationId: string): Absence {
  return { fromMs: contacts.silentSinceMs(stationId), toMs: clock.nowMs() };
}

/** The charger may have been without power, and may have forgotten its transactions. */
export function noteRestart(oracle: Oracle, stationId: string, silence: Absence): Promise<void> {
  return oracle.store.write(
    async (tx) => {
      for (const session of mayBeRunning(await findLiveSessions(tx.db, stationId))) {
        await insertBreak(oracle, tx, session, "restarted", silence);
        await advance(oracle, tx, session);
      }
    },
    { guard: guards.station(stationId) },
  );
}

/** Also sends the starts and stops that the charger missed while it was offline. */
export async function noteReconnection(oracle: Oracle, stationId: string): Promise<void> {
  if (!(await hasLiveSession(oracle.store.db, stationId))) return;
  return oracle.store.write(
    async (tx) => {
      const live = await findLiveSessions(tx.db, stationId);
      const silence = lastSilence(oracle, stationId);
      for (const session of mayBeRunning(live)) await insertBreak(oracle, tx, session, "reconnected", silence);
      for (const session of live) {
        const { start, stop } = session.control;
        const awaited = startAwaited(start, oracle.clock.nowMs() + START_REPORTED_WITHIN_MS);
        const control = { ...session.control, start: startDue(awaited), stop: stopDue(stop) };
        const isChanged = !isDeepStrictEqual(control, session.control);
        await advance(oracle, tx, isChanged ? await changeSession(oracle, tx, session, { control }) : session);
      }
    },
    { guard: guards.station(stationId) },
  );
}

/** A charger that we answer with errors does not send all its statuses again, just as if its line had been down. */
export function noteRefusals(oracle: Oracle, stationId: string): Promise<void> {
  return oracle.store.write(
    async (tx) => {
      for (const session of mayBeRunning(await findLiveSessions(tx.db, stationId)))
        await insertConnectorEvent(oracle, tx, session, { sign: "reconnected" });
    },
    { guard: guards.station(stationId) },
  );
}

/** The charger has said, or shown by its silence, that it no longer knows a session's transaction. */
export function noteDenial(oracle: Oracle, sessionId: string): Promise<void> {
  return oracle.store.write(async (tx) => {
    const session = await findSession(tx.db, sessionId);
    if (session?.endedAtMs !== null || session.control.outlet.state !== "inUse") return;
    await insertConnectorEvent(oracle, tx, session, { sign: "denied" });
    await advance(oracle, tx, session);
  });
}

/** The break began only when the charger fell silent, which may be long after the session's last message. */
async function insertBreak(oracle: Oracle, tx: Tx, session: Session, sign: Sign, silence: Absence): Promise<void> {
  const last = (await findOuterMessages(tx.db, session.id, LAST_MESSAGES)).findLast((each) => !each.sign);
  if (last && last.receivedAtMs < silence.fromMs) await insertConnectorEvent(oracle, tx, session, {}, silence.fromMs);
  await insertConnectorEvent(oracle, tx, session, { sign }, silence.toMs);
}
