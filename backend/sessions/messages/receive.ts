import { fingerprint as fingerprintOf } from "../../domain/metering/attribution.ts";
import type { ChargerMessage, ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { TransactionReply } from "../../ocpp/events.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { insertMessage } from "../../store/sessions/messages.ts";
import { updateSession } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";
import { parentTokenOf } from "../cards/taps.ts";
import { chargerBudget } from "../chargers/budget.ts";
import { advance } from "../lifecycle/advance.ts";
import type { Oracle } from "../oracle.ts";
import { attribute } from "./attribute.ts";
import { beginTransaction, fundTransaction } from "./begin.ts";
import { takeReading } from "./take-reading.ts";

/** Stores a charger's message, and resolves once it is on disk. No fault in judging it can undo that. */
export function receiveMessage(
  oracle: Oracle,
  stationId: string,
  sent: ChargerMessage,
  raw: string,
): Promise<TransactionReply> {
  const { store } = oracle;
  const message = { receivedAtMs: oracle.clock.nowMs(), ...sent };
  const slowPath = (tx: Tx): Promise<TransactionReply> => storeAndJudge(oracle, tx, stationId, message, raw);
  let isOnFastPath = false;

  return store
    .write(async (tx) => {
      isOnFastPath = true;
      const taken = await takeReading(oracle, tx, stationId, message, raw);
      isOnFastPath = false;
      return taken ? { issuedTransactionId: taken.number, totalCost: Number(formatAmount(taken.cost)) } : slowPath(tx);
    })
    .catch((error: unknown) => {
      // The fast path has no savepoint of its own, so a fault in it has undone the whole job.
      if (!isOnFastPath) throw error;
      oracle.logger.error({ stationId, cause: errorSummary(error) }, "a reading could not be added to its tally");
      return store.write(slowPath);
    });
}

async function storeAndJudge(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
  raw: string,
): Promise<TransactionReply> {
  const fingerprint = message.kind === "update" ? null : fingerprintOf(message);
  const logFailure = (error: unknown): undefined =>
    void oracle.logger.error(
      { stationId, cause: errorSummary(error) },
      "a charger's message was stored but not judged",
    );

  const found = await tx.attempt(() => sessionFor(oracle, tx, stationId, message, fingerprint)).catch(logFailure);
  const sessionId = found?.id ?? null;
  await insertMessage(tx.db, { stationId, sessionId, fingerprint, raw, message: asEvidence(message, found) });
  if (!found && message.kind === "stop")
    tx.afterCommit(() => oracle.changes.publish({ type: "orphan", id: stationId }));
  if (!found) return replyTo(tx, message, undefined);

  const judged = await tx.attempt(() => advance(oracle, tx, found)).catch(logFailure);
  if (!judged) await updateSession(tx.db, found.id, { dueAtMs: message.receivedAtMs });
  return replyTo(tx, message, judged ?? found);
}

async function sessionFor(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
  fingerprint: string | null,
): Promise<Session | undefined> {
  const attribution = await attribute(tx.db, stationId, message, fingerprint);
  if (attribution.to === "nothing") return undefined;
  if (attribution.to === "newTransaction") return beginTransaction(oracle, tx, stationId, message);

  const { session } = attribution;
  const mayFund = message.token !== undefined || message.remoteStartId !== undefined;
  const isOpenToFunding =
    session.funding === "none" && session.endedAtMs === null && message.sequenceNumber !== undefined;
  return mayFund && isOpenToFunding ? fundTransaction(oracle, tx, session, message) : session;
}

/** Samples under an id that is not their session's count only as the connector's. The raw frame keeps the id. */
function asEvidence(message: ReceivedMessage, session: Session | undefined): ReceivedMessage {
  const isForeign = session && message.kind === "update" && message.transactionId !== session.transactionId;
  return isForeign ? { ...message, transactionId: undefined } : message;
}

/** A repeat gets the answer that its first sending had. */
async function replyTo(tx: Tx, message: ChargerMessage, session: Session | undefined): Promise<TransactionReply> {
  const { kind, token, transactionId } = message;
  const isFunded = session !== undefined && session.funding !== "none";
  const needsAuthorization = token !== undefined || (kind === "start" && transactionId === undefined);
  const authorization = needsAuthorization
    ? ({ verdict: isFunded || session?.control.isGift || kind === "stop" ? "accepted" : "invalid" } as const)
    : undefined;
  if (!isFunded) return { authorization, issuedTransactionId: session?.number };

  const isOpening = session.endedAtMs === null && (kind === "start" || needsAuthorization);
  return {
    authorization: authorization && { ...authorization, parentToken: await parentTokenOf(tx.db, session) },
    issuedTransactionId: session.number,
    totalCost: Number(formatAmount(session.cost)),
    budget: isOpening ? chargerBudget(session, await getTariff(tx.db, session.tariffId)) : undefined,
  };
}
