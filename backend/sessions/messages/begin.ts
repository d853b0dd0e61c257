import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { adoptMessages, moveMessages } from "../../store/sessions/messages.ts";
import { deleteSession, findLiveSessions } from "../../store/sessions/sessions.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { savePairing } from "../../store/vehicles/pairings.ts";
import { redeemPass } from "../cards/passes.ts";
import { openForCard } from "../cards/taps.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession, createSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { claims, normalToken } from "./attribute.ts";

/** Gives a charger's new transaction the session that was paid for, or one on its card's deposit, or else an unfunded one. */
export async function beginTransaction(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
): Promise<Session> {
  const live = await findLiveSessions(tx.db, stationId);
  const found =
    findPaidSession(live, message) ??
    (await openForCard(oracle, tx, stationId, message)) ??
    (await redeemPass(oracle, tx, await createUnfunded(oracle, tx, stationId, message), message));
  // A charger that starts on another outlet than was asked still starts for this driver.
  const connectorId = message.connectorId || found.connectorId;
  const transactionId = message.transactionId ?? String(found.number);
  const session = await changeSession(oracle, tx, found, { connectorId, transactionId });
  await savePairing(tx.db, session);

  if (message.sequenceNumber !== undefined) await adoptMessages(tx.db, { ...session, stationId, transactionId });
  if (message.kind === "start") await supersede(oracle, tx, live, session);
  return session;
}

/** In OCPP 2.x plugging in can begin a transaction, and its token comes later. Returns the session from then on. */
export async function fundTransaction(
  oracle: Oracle,
  tx: Tx,
  unfunded: Session,
  message: ReceivedMessage,
): Promise<Session> {
  const { stationId, connectorId, transactionId } = unfunded;
  // A card that is held to a free charge must not come to pay for it.
  if (stationId === null || unfunded.control.isGift) return unfunded;
  const paid =
    findPaidSession(await findLiveSessions(tx.db, stationId), message) ??
    (await openForCard(oracle, tx, stationId, message));
  if (!paid) return redeemPass(oracle, tx, unfunded, message);

  await moveMessages(tx.db, unfunded.id, paid.id);
  await deleteSession(tx.db, unfunded.id);
  const session = await changeSession(oracle, tx, paid, {
    connectorId: connectorId || paid.connectorId,
    transactionId,
  });
  await savePairing(tx.db, session);
  return session;
}

function findPaidSession(live: Session[], message: ReceivedMessage): Session | undefined {
  return live.find((session) => session.status === "starting" && !session.transactionId && claims(message, session));
}

async function createUnfunded(oracle: Oracle, tx: Tx, stationId: string, message: ReceivedMessage): Promise<Session> {
  const station = await findStation(tx.db, stationId);
  if (!station) throw new Error(`station ${stationId} is not admitted`);
  const { key, owner, tariffId, ratedPowerW, timeZone } = station;
  return createSession(oracle, tx, {
    funding: "none",
    status: "unfunded",
    stationKey: key,
    stationId,
    connectorId: message.connectorId ?? 0,
    token: message.token === undefined ? null : normalToken(message.token),
    owner,
    tariffId,
    ratedPowerW,
    timeZone,
  });
}

/** An outlet runs one transaction at a time, so whatever ran there before has ended without a stop. */
async function supersede(oracle: Oracle, tx: Tx, live: Session[], successor: Session): Promise<void> {
  for (const session of live) {
    const { id, connectorId, transactionId, control } = session;
    if (id === successor.id || transactionId === null || control.superseded) continue;
    if (connectorId === 0 || connectorId !== successor.connectorId) continue;
    await advance(oracle, tx, await changeSession(oracle, tx, session, { control: { ...control, superseded: true } }));
  }
}
