import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import type { Known } from "../../domain/sessions/attribution.ts";
import { claims } from "../../domain/sessions/contradictions.ts";
import { isAtStandstill } from "../../domain/sessions/control.ts";
import { findStandstill, splitAt } from "../../domain/sessions/take-over.ts";
import { findMessages, insertMessage } from "../../store/sessions/messages.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import type { Oracle } from "../oracle.ts";

/** Ends a session at a standstill if the message is a new payer's, and then gives the start that it stands for. */
export async function endIfTakenOver(
  oracle: Oracle,
  tx: Tx,
  message: ReceivedMessage,
  { named, live }: Known,
): Promise<ReceivedMessage | undefined> {
  const { session } = named ?? {};
  const { kind, remoteStartId, sequenceNumber = -1 } = message;
  if (kind !== "update" || !session?.stationId || session.endedAtMs !== null) return undefined;
  if (!isAtStandstill(session.control.outlet) || claims({ ...message, token: undefined }, session)) return undefined;
  const isAwaited = live.some((waiting) => waiting.transactionId === null && claims(message, waiting));
  if (!isAwaited && remoteStartId === undefined) return undefined;

  const messages = await findMessages(tx.db, session.id);
  const reading = findStandstill(messages, session.control)?.reading;
  const isNew = isAwaited || messages.every((earlier) => earlier.remoteStartId !== remoteStartId);
  if (!reading || !isNew || sequenceNumber <= (reading.sequenceNumber ?? 0)) return undefined;

  const { stop, start } = splitAt(message, reading, session.connectorId);
  await insertMessage(tx.db, {
    stationId: session.stationId,
    sessionId: session.id,
    raw: JSON.stringify(stop),
    message: stop,
  });
  await advance(oracle, tx, session);
  return start;
}
