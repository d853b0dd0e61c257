import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { isClaimed, type Known } from "../../domain/sessions/attribution.ts";
import { isAtStandstill } from "../../domain/sessions/control.ts";
import { findStandstill, namesAnotherPayer, splitAt, withAwaitedStartId } from "../../domain/sessions/take-over.ts";
import { findMessages, insertMessage } from "../../store/sessions/messages.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import type { Oracle } from "../oracle.ts";

/** Ends the session that has a transaction if the message is a new payer's, and then gives the start that it stands for. */
export async function endIfTakenOver(
  oracle: Oracle,
  tx: Tx,
  sent: ReceivedMessage,
  { named, live }: Known,
): Promise<ReceivedMessage | undefined> {
  const { session } = named ?? {};
  const { kind, sequenceNumber } = sent;
  if (kind !== "update" || sequenceNumber === undefined || !session?.stationId || session.endedAtMs !== null)
    return undefined;
  const message = withAwaitedStartId(sent, session, live);
  const isAwaited = isClaimed(message, live);
  const isStill = isAtStandstill(session.control.outlet);
  // Energy that nobody has paid for is not the new payer's. Metering knows that only of a transaction that a cable began.
  const first = named?.messages.find((earlier) => earlier.kind === "start");
  const isUnpaid = session.funding === "none" && session.usage.energyWh > 0 && (!first || first.token !== undefined);
  const mayBeNew = isAwaited ? isStill || isUnpaid : isStill && namesAnotherPayer(message, session);
  if (!mayBeNew) return undefined;

  const messages = await findMessages(tx.db, session.id);
  const reading = findStandstill(messages, session.control)?.reading;
  const isNew = isAwaited || namesAnotherPayer(message, session, messages);
  const followsAll = (reading ? [reading] : messages).every(
    (earlier) => (earlier.sequenceNumber ?? -1) < sequenceNumber,
  );
  if (!isNew || !followsAll) return undefined;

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
