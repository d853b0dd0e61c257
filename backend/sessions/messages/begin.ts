import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { isNumbered, momentOf } from "../../domain/metering/timeline.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { normalToken } from "../../domain/sessions/card.ts";
import { unpricedContext } from "../../domain/sessions/context.ts";
import { claims, hasIssuedId } from "../../domain/sessions/contradictions.ts";
import { calledOffAtMs, withStop } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { adoptMessages, moveMessages } from "../../store/sessions/messages.ts";
import { deleteSession, findLiveSessions } from "../../store/sessions/sessions.ts";
import { type Connector, findConnector, findStation } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { redeemPass } from "../cards/passes.ts";
import { openForCard } from "../cards/taps.ts";
import { noteOccupant } from "../chargers/occupant.ts";
import { withMissedLimits } from "../chargers/power-limits.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession, createSession, transactionIdOf } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { insertConnectorEvent } from "./insert-connector-event.ts";
import { supersede } from "./supersede.ts";

/** A status that came up to this long before a start is about the same vehicle. */
const STATUS_BEFORE_START_MS = 60_000;

/** Gives a charger's new transaction the session that was paid for, or one on its card's deposit, or else an unfunded one. */
export async function beginTransaction(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
): Promise<Session> {
  const found =
    (await findPaidSession(oracle, tx, stationId, message)) ??
    (await openForCard(oracle, tx, stationId, message)) ??
    (await redeemPass(oracle, tx, await createUnfunded(oracle, tx, stationId, message), message));
  // A charger that starts on another outlet than was asked still starts for this driver.
  const connectorId = message.connectorId || found.connectorId;
  const transactionId = transactionIdOf(message, found.number);
  const session = await bind(oracle, tx, found, { connectorId, transactionId });
  const connector = await findConnector(tx.db, stationId, connectorId);
  await noteOccupant(oracle, tx, session, message);

  if (isNumbered(message)) await adoptMessages(tx.db, { ...session, stationId, transactionId });
  else if (message.kind === "start") await adoptStatus(oracle, tx, session, message, connector);
  await adoptRestart(oracle, tx, session, message);
  await supersede(oracle, tx, session, message);
  return session;
}

/** In OCPP 2.x plugging in can begin a transaction, and its token comes later. Returns the session from then on. */
export async function fundTransaction(
  oracle: Oracle,
  tx: Tx,
  unfunded: Session,
  message: ReceivedMessage,
): Promise<Session> {
  const { stationId, connectorId, transactionId, control } = unfunded;
  // A card that is held to a free charge must not come to pay for it.
  if (stationId === null || control.isGift) return unfunded;
  // Nor to a charge that was running before we knew of it, unless this is its start, which came late.
  const isOpenToCards = message.kind === "start" || control.start.state === "unsent" || unfunded.usage.energyWh === 0;
  const paid =
    (await findPaidSession(oracle, tx, stationId, message)) ??
    (isOpenToCards ? await openForCard(oracle, tx, stationId, message) : undefined);
  if (!paid) {
    // A refused token shows that this is more than a cable that was plugged in.
    const token = unfunded.token ?? (message.token === undefined ? null : normalToken(message.token));
    return redeemPass(oracle, tx, await changeSession(oracle, tx, unfunded, { token }), message);
  }

  await moveMessages(tx.db, unfunded.id, paid.id);
  await deleteSession(tx.db, unfunded.id);
  const session = await bind(oracle, tx, paid, { connectorId: connectorId || paid.connectorId, transactionId });
  await noteOccupant(oracle, tx, session, message);
  return session;
}

/** Ties a session to its transaction. */
async function bind(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  place: Pick<Session, "connectorId" | "transactionId">,
): Promise<Session> {
  const control = await withMissedLimits(tx.db, { ...session, ...place });
  const isBound = session.connectorId === place.connectorId && session.transactionId === place.transactionId;
  return isBound && control === session.control ? session : changeSession(oracle, tx, session, { ...place, control });
}

/** An order that was called off before the transaction began pays for nothing, and is refunded now. */
async function findPaidSession(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
): Promise<Session | undefined> {
  const live = await findLiveSessions(tx.db, stationId);
  const paid = live.find(
    (session) => session.status === "starting" && !session.transactionId && claims(message, session),
  );
  const askedAtMs = paid && calledOffAtMs(paid.control);
  if (!paid || askedAtMs === undefined) return paid;

  const begunAtMs = momentOf(message.timestamp, message.receivedAtMs, unpricedContext(paid)).atMs;
  if (begunAtMs < askedAtMs) return paid;
  await advance(oracle, tx, await changeSession(oracle, tx, paid, { cancelReason: "Stopped before it began." }));
  return undefined;
}

async function createUnfunded(oracle: Oracle, tx: Tx, stationId: string, message: ReceivedMessage): Promise<Session> {
  const station = await findStation(tx.db, stationId);
  if (!station) throw new Error(`station ${stationId} is not admitted`);
  const { key, owner, tariffId, ratedPowerW, timeZone } = station;
  const session = await createSession(oracle, tx, {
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
  if (message.kind !== "update") return session;

  // It was under way before we knew of it. If we issued its id, we have lost the session that paid for it.
  const running = { ...session.control, start: { state: "accepted", awaitedUntilMs: null } } as const;
  const control = hasIssuedId(message, session.number) ? withStop(running, "funding", message.receivedAtMs) : running;
  const cancelReason = "It was under way before we knew of it, so it may have drawn more energy than is shown.";
  return changeSession(oracle, tx, session, { control, cancelReason });
}

/** Some chargers say what a connector is doing just before the start that it belongs to, and not again. */
async function adoptStatus(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  start: ReceivedMessage,
  connector?: Connector,
): Promise<void> {
  const { activity, activityStamp, status, changedAtMs = 0 } = connector ?? {};
  if (!activity || activity === "idle" || status === "available") return;
  const { atMs } = momentOf(start.timestamp, start.receivedAtMs, unpricedContext(session));
  if (changedAtMs < atMs - STATUS_BEFORE_START_MS) return;
  const backAtMs = oracle.contacts.recentAbsence(session.stationId ?? "", start.receivedAtMs)?.toMs ?? -Infinity;
  // That it waits for a cable is news only if it said so on its return, with the start still in its queue.
  if (activity === "vacant" && (backAtMs <= atMs + CLOCK_TOLERANCE_MS || changedAtMs < backAtMs)) return;
  // On a line that was only slow, what came before the start was also made before it. But a status may have overtaken
  // the start, so only one whose time is free is dated back.
  const madeAtMs = backAtMs > atMs || activity !== "pausedByCharger" ? changedAtMs : Math.min(changedAtMs, atMs);
  // A wait for the cable lasted until we heard of it. After a break, the time of the last status says nothing of those before.
  const timestamp = activity === "vacant" || backAtMs > atMs ? undefined : (activityStamp ?? undefined);
  await insertConnectorEvent(oracle, tx, session, { activity, timestamp }, madeAtMs);
}

/** A start that waited in a queue may be older than the charger's last boot, which no session was there to note. */
async function adoptRestart(oracle: Oracle, tx: Tx, session: Session, start: ReceivedMessage): Promise<void> {
  const { atMs } = momentOf(start.timestamp, start.receivedAtMs, unpricedContext(session));
  if (start.kind !== "start" || atMs > start.receivedAtMs - CLOCK_TOLERANCE_MS) return;
  const bootedAtMs = (await findStation(tx.db, session.stationId ?? ""))?.bootedAtMs ?? 0;
  if (atMs < bootedAtMs - CLOCK_TOLERANCE_MS)
    await insertConnectorEvent(oracle, tx, session, { sign: "restarted" }, bootedAtMs);
}
