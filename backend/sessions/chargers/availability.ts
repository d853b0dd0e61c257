import { meterKeyFor } from "../../domain/ocmf/registered-keys.ts";
import { isAtStandstill, isLost } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { isArchived } from "../../domain/stations/archive.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import { hasPreviousOwnersLogin } from "../../domain/stations/hand-over.ts";
import { Problem } from "../../platform/problem.ts";
import type { Db } from "../../store/schema.ts";
import { findOutletHolders } from "../../store/sessions/sessions.ts";
import { findProfiles } from "../../store/stations/charging-profiles.ts";
import { type Connector, findConnectors, type Station } from "../../store/stations/stations.ts";

export interface Outlet {
  connectorId: number;
  status: ConnectorStatus;
  /** Why its owner has taken it out of service, if they have said. */
  reason?: string;
}

/** A station's outlets as a driver would find them: what the charger reports, and what we have promised to others. */
export async function findOutlets(db: Db, stationId: string, exceptSessionId?: string): Promise<Outlet[]> {
  const connectors = await findConnectors(db, stationId);
  const live = (await findOutletHolders(db, stationId)).filter(({ id }) => id !== exceptSessionId);
  const holders: Session[] = [];
  for (const session of live) if (await occupies(db, session, connectors)) holders.push(session);
  // A fault of the charger as a whole may be of its modem or its display. An outlet that it stops says so itself.
  const isClosed = connectors.some(({ connectorId, status }) => connectorId === 0 && status === "unavailable");
  return connectors
    .filter(({ connectorId }) => connectorId > 0)
    .map(({ connectorId, status, activity, closure }) => {
      if (holders.some((session) => session.connectorId === connectorId)) {
        return { connectorId, status: "occupied" };
      }
      if (isClosed || status === "unavailable")
        return { connectorId, status: "unavailable", ...(closure && { reason: closure }) };
      // A vehicle whose charge is over can be given another.
      return { connectorId, status: status === "occupied" && activity === "idle" ? "preparing" : status };
    });
}

/** Why this outlet cannot start a session now, its charger's connection aside. */
export async function findObstacle(
  db: Db,
  station: Station,
  connectorId: number,
  exceptSessionId?: string,
): Promise<Problem | undefined> {
  if (hasPreviousOwnersLogin(station)) {
    const message = `${station.id} takes no sessions until its new owner has replaced its charger's login.`;
    return new Problem("conflict", "stationUnavailable", message);
  }
  if (isArchived(station)) return new Problem("conflict", "stationUnavailable", `${station.id} is no longer in use.`);
  if (station.isPending) return new Problem("conflict", "stationUnavailable", `${station.id} is being set up.`);
  const outlets = await findOutlets(db, station.id, exceptSessionId);
  const { status, reason } = outlets.find((outlet) => outlet.connectorId === connectorId) ?? {};
  const name = `Connector ${connectorId} of ${station.id}`;
  if (!status) return new Problem("notFound", "unknownConnector", `${station.id} has no connector ${connectorId}.`);
  if (status === "occupied" || status === "reserved")
    return new Problem("conflict", "connectorBusy", `${name} is busy.`);
  if (status === "available" || status === "preparing") return undefined;
  return new Problem("conflict", "connectorOutOfService", `${name} is out of service${reason ? ` (${reason})` : ""}.`);
}

async function occupies(
  db: Db,
  { id, stationId, connectorId, status, control, meterKeys }: Session,
  connectors: Connector[],
): Promise<boolean> {
  if (isLost(control.outlet)) return false;
  if (isAtStandstill(control.outlet)) {
    // A meter signs a transaction whole, so neither payer's part would have its records.
    if (meterKeyFor(JSON.parse(meterKeys), connectorId) !== undefined) return true;
    // Its plan, its limit or its forced stop lasts as long as its transaction, and would bind the next payer too.
    const isForced = connectors.some((it) => it.connectorId === connectorId && it.forcedStop !== null);
    return isForced || (await findProfiles(db, stationId ?? "")).some(({ sessionId }) => sessionId === id);
  }
  return status === "authorizing" || status === "starting" || status === "charging" || control.isGift;
}
