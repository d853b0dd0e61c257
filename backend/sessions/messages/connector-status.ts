import type { Control, Session } from "../../domain/sessions/session.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";

/** Sends the starts and stops that a charger missed while it was offline. */
export function resumeCommands(oracle: Oracle, stationId: string): Promise<void> {
  return updateLiveSessions(oracle, stationId, ({ control }) => {
    const { startSentAtMs, stopSentAtMs, ...rest } = control;
    return startSentAtMs === undefined && stopSentAtMs === undefined ? undefined : rest;
  });
}

/** A connector that is free has no transaction, whatever we believe. */
export function noteConnector(
  oracle: Oracle,
  stationId: string,
  connectorId: number,
  status: ConnectorStatus,
): Promise<void> {
  return updateLiveSessions(oracle, stationId, (session) => {
    const isCharging = session.status === "charging" || session.control.isGift;
    if (session.connectorId !== connectorId || !isCharging) return undefined;
    const { vacatedAtMs, ...rest } = session.control;
    if (status === "available" && vacatedAtMs === undefined) return { ...rest, vacatedAtMs: oracle.clock.nowMs() };
    return status === "occupied" && vacatedAtMs !== undefined ? rest : undefined;
  });
}

function updateLiveSessions(
  oracle: Oracle,
  stationId: string,
  newControl: (session: Session) => Control | undefined,
): Promise<void> {
  return oracle.store.write(async (tx) => {
    for (const session of await findLiveSessions(tx.db, stationId)) {
      const control = newControl(session);
      if (control) await advance(oracle, tx, await changeSession(oracle, tx, session, { control }));
    }
  });
}
