import { MINUTE_MS } from "../../domain/time/units.ts";
import { type Connector, findConnectors } from "../../store/stations/stations.ts";
import type { Target } from "../commands/command.ts";
import { isAccepted } from "../commands/send.ts";
import { noteOutOfService } from "../out-of-service.ts";
import { hasTransactionAt, type Watch } from "./state.ts";

/** After the first request, the second, and so on. */
const PAUSES_MS = [30_000, 5 * MINUTE_MS];
const LONGEST_PAUSE_MS = 15 * MINUTE_MS;
/** A connector that has not spoken after this many requests may be one that the charger no longer has. */
const MAX_REQUESTS_WHILE_SILENT = 3;
/** How far we count when a charger that has named no connector must be asked for each. */
const MAX_GUESSED_CONNECTORS = 8;

/** Asks for the status of each connector that has given none, or that is out of use for no reason that we know. */
export async function askStatus(target: Target, watch: Watch): Promise<void> {
  const { store, station, protocol, clock } = target;
  watch.askStatusAtMs = Infinity;
  const connectors = (await findConnectors(store.db, station.id)).filter(({ connectorId }) => connectorId > 0);
  const doubtful = connectors.filter((connector) => isDoubtful(connector, watch));
  if (connectors.length > 0 && doubtful.length === 0) return;

  const isLasting = watch.statusRequests === PAUSES_MS.length;
  const pauseMs = PAUSES_MS[watch.statusRequests++] ?? LONGEST_PAUSE_MS;
  watch.askStatusAtMs = Math.min(watch.askStatusAtMs, clock.nowMs() + pauseMs);
  const ask = async (connectorId?: number): Promise<boolean> => {
    const call = protocol.control.triggerMessage("status", connectorId);
    return call !== undefined && isAccepted(target, call);
  };
  for (const { connectorId, status, closure } of doubtful) {
    const isUnexplained = status === "unavailable" && closure === null && !watch.forcedStops.has(connectorId);
    if (isUnexplained && isLasting) await noteOutOfService(target, station.id, connectorId, true);
    await ask(connectorId);
  }
  if (connectors.length > 0) return;

  // Some accept a request for all their connectors, and then report only the charger as a whole.
  const isForAllEnough = (await ask()) && protocol.control.canTriggerAllStatuses && watch.statusRequests === 1;
  let connectorId = 1;
  while (!isForAllEnough && connectorId <= MAX_GUESSED_CONNECTORS && (await ask(connectorId))) connectorId++;
}

function isDoubtful({ connectorId, status, activity, closure }: Connector, watch: Watch): boolean {
  if (!watch.statuses.has(connectorId)) return watch.statusRequests < MAX_REQUESTS_WHILE_SILENT;
  if (status === "available" || status === "preparing" || activity === "idle" || closure !== null) return false;
  if (!hasTransactionAt(watch, connectorId)) return true;
  // A charge that has not spoken on this connection may have ended in a time that a restore has lost.
  const isHeard = [...watch.transactions.values()].some(
    (each) => each.connectorId === connectorId && each.aliveAtMs >= watch.connectedAtMs,
  );
  return status === "unavailable" && !isHeard && !watch.forcedStops.has(connectorId);
}
