import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { isClaimed, type Known } from "../../domain/sessions/attribution.ts";
import { findTakeOver, mayTakeOver } from "../../domain/sessions/take-over.ts";
import { findMessages, insertMessage } from "../../store/sessions/messages.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import type { Oracle } from "../oracle.ts";

/** Ends the session that has a transaction if the message begins another charge, and then gives the start that it stands for. */
export async function endIfTakenOver(
  oracle: Oracle,
  tx: Tx,
  message: ReceivedMessage,
  { named, live }: Known,
): Promise<ReceivedMessage | undefined> {
  if (!named?.session.stationId || !mayTakeOver(message, named, isClaimed(message, live))) return undefined;
  const { id: sessionId, stationId } = named.session;
  const split = findTakeOver(message, { ...named, messages: await findMessages(tx.db, sessionId) }, live);
  if (!split) return undefined;

  await insertMessage(tx.db, { stationId, sessionId, raw: JSON.stringify(split.stop), message: split.stop });
  await advance(oracle, tx, named.session);
  return split.start;
}
