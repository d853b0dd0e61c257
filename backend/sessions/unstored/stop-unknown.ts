import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import { STOP_AGAIN_MS } from "../../domain/sessions/next-step.ts";
import { findProtocol } from "../../ocpp/protocols.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { Oracle } from "../oracle.ts";
import { type Backlog, keptMessages } from "./backlog.ts";

/** A database that is back within this time costs nobody their charge. */
const GRACE_MS = 60_000;

/** Stops the transactions whose start could not be stored, since no session watches their money. */
export async function stopUnknown(oracle: Oracle, stationId: string, backlog: Backlog): Promise<void> {
  const { chargers, clock, store } = oracle;
  const nowMs = clock.nowMs();
  if (nowMs < backlog.stopUnknownAtMs || !chargers.isOnline(stationId)) return;
  const unknown = keptMessages(backlog)
    .flatMap(({ message, sessionId }) => (sessionId === null ? message : []))
    .filter(belongsToTransaction);
  const running = unknown.filter(
    (message, index) =>
      message.receivedAtMs + GRACE_MS <= nowMs && !unknown.slice(index).some((later) => ends(later, message)),
  );
  if (running.length === 0) return;

  backlog.stopUnknownAtMs = nowMs + STOP_AGAIN_MS;
  oracle.logger.warn({ stationId }, "a charge whose start could not be stored is being stopped");
  for (const id of new Set(running.flatMap(({ transactionId }) => transactionId ?? [])))
    void chargers.stop(stationId, id);

  // A start that still waits for its id from us cannot be named in a stop. Releasing its cable ends it.
  const protocol = findProtocol((await findStation(store.db, stationId))?.ocppVersion ?? null);
  const unnamed = running.filter(({ transactionId }) => transactionId === undefined);
  for (const connectorId of new Set(unnamed.flatMap(({ connectorId }) => connectorId ?? [])))
    if (protocol) void chargers.call(stationId, protocol.version, protocol.control.unlockConnector(connectorId, 1));
}

function ends(later: ReceivedMessage, { transactionId }: ReceivedMessage): boolean {
  return later.kind === "stop" && (transactionId === undefined || later.transactionId === transactionId);
}
