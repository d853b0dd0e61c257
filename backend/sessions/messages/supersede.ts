import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { meter } from "../../domain/metering/meter.ts";
import { isNumbered, timestampOf } from "../../domain/metering/timeline.ts";
import { unpricedContext } from "../../domain/sessions/context.ts";
import { comesAfter } from "../../domain/sessions/contradictions.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { findMessages } from "../../store/sessions/messages.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { insertConnectorEvent } from "./insert-connector-event.ts";

/** An outlet runs one transaction at a time, and so does an id: whatever had either before has ended without a stop. */
export async function supersede(oracle: Oracle, tx: Tx, successor: Session, message: ReceivedMessage): Promise<void> {
  for (const session of await findLiveSessions(tx.db, successor.stationId ?? "")) {
    const { id, connectorId, transactionId, control } = session;
    if (id === successor.id || transactionId === null || control.outlet.state === "superseded") continue;
    const isSameOutlet = connectorId !== 0 && connectorId === successor.connectorId;
    const isSameId = transactionId === successor.transactionId;
    if (!isSameOutlet && !isSameId) continue;
    if (!isSameId && !comesAfter(message, session, await findMessages(tx.db, id))) continue;

    const { openingRegisterWh } = meter([message], unpricedContext(successor));
    const registerWh = isSameOutlet ? openingRegisterWh?.toString() : undefined;
    await insertConnectorEvent(oracle, tx, session, {
      sign: "superseded",
      timestamp: timestampOf(message),
      registerWh,
    });
    await advance(oracle, tx, session);
  }
}

/**
 * A restore has lost this order, and what became of it. In OCPP 2.x its charge may go on under the transaction id of
 * the outlet's earlier one, so whatever comes under that id from the order on is not the earlier driver's.
 */
export async function supersedeByLostOrder(oracle: Oracle, tx: Tx, order: Session): Promise<void> {
  for (const session of await findLiveSessions(tx.db, order.stationId ?? "")) {
    const { forgotten, outlet } = session.control;
    const isEarlier = forgotten !== null && forgotten.fromMs < order.createdAtMs;
    if (!isEarlier || session.connectorId !== order.connectorId || outlet.state === "superseded") continue;
    if (session.endedAtMs !== null || !(await findMessages(tx.db, session.id)).some(isNumbered)) continue;
    const timestamp = new Date(order.createdAtMs).toISOString();
    await insertConnectorEvent(oracle, tx, session, { sign: "superseded", timestamp });
    await changeSession(oracle, tx, session, { dueAtMs: oracle.clock.nowMs() });
  }
}
