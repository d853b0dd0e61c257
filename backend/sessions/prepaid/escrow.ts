import { randomBytes } from "node:crypto";
import type { EventOf } from "../../contract/events.ts";
import { MIN_LIFETIME_MS } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { findAdmission } from "../../store/chain/admissions.ts";
import { getMeta } from "../../store/meta.ts";
import { findSessionByKey } from "../../store/sessions/sessions.ts";
import { findStationByKey, type Station } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { findObstacle } from "../chargers/availability.ts";
import { advance } from "../lifecycle/advance.ts";
import { unfund } from "../lifecycle/failures.ts";
import { LOST_ORDER } from "../lifecycle/restore.ts";
import { changeSession, createSession } from "../lifecycle/save.ts";
import { supersedeByLostOrder } from "../messages/supersede.ts";
import type { Oracle } from "../oracle.ts";

/** A token for one session, in the shape of a card's: 16 hex digits suit every charger. */
export function newIdTag(): string {
  return `CC${randomBytes(7).toString("hex").toUpperCase()}`;
}

/** The prepayment is in escrow, whoever sent the order. Only now may the charger start. */
export async function onEscrowed(oracle: Oracle, tx: Tx, event: EventOf<"SessionStarted">): Promise<void> {
  const { sessionId: key, driver, stationId: stationKey, connectorId, tariffId, prepayment, expiry } = event.args;
  const escrow = {
    authorizedAtMs: Math.min(event.blockTimeMs, oracle.clock.nowMs()),
    expiresAtMs: expiry * 1000,
    startTransactionHash: event.transactionHash,
  };

  const known = await findSessionByKey(tx.db, key);
  const isSameOrder = known?.stationKey === stationKey && known.budget === prepayment && known.tariffId === tariffId;
  if (known && isSameOrder && known.connectorId === connectorId && known.status === "authorizing") {
    await advance(oracle, tx, await changeSession(oracle, tx, known, { ...escrow, status: "starting" }));
    return;
  }
  if (known && isSameOrder && known.status !== "authorizing") {
    // It was mined again after a reorganisation. The timer goes on with it once the later events are in too.
    const control = { ...known.control, escrow: { state: "present" } } as const;
    const { authorizedAtMs } = known;
    await changeSession(oracle, tx, known, { ...escrow, authorizedAtMs, control, dueAtMs: oracle.clock.nowMs() });
    tx.afterCommit(oracle.wakeTimers);
    return;
  }
  const wasGivenUp = known?.funding === "none";
  if (known) {
    const changes = wasGivenUp ? {} : unfund(oracle, tx, known, "the driver used its nonce for another order");
    await changeSession(oracle, tx, known, { ...changes, key: null });
  }

  const station = await findStationByKey(tx.db, stationKey);
  const admission = station ?? (await findAdmission(tx.db, stationKey));
  const session = await createSession(oracle, tx, {
    ...escrow,
    key,
    funding: "prepayment",
    status: "starting",
    driver,
    owner: admission?.owner ?? null,
    stationKey,
    stationId: station?.id ?? null,
    connectorId,
    tariffId,
    ratedPowerW: admission?.ratedPowerW ?? 0,
    timeZone: station?.timeZone ?? "UTC",
    budget: prepayment,
    token: newIdTag(),
    createdAtMs: escrow.authorizedAtMs,
  });

  // The timer starts it, or refunds it: by then the index has reached the later events of an old session.
  const refusal = wasGivenUp ? "The order reached the chain too late." : await whyNotStart(tx, session, station);
  if (refusal === LOST_ORDER) await supersedeByLostOrder(oracle, tx, session);
  await changeSession(oracle, tx, session, { cancelReason: refusal ?? null, dueAtMs: oracle.clock.nowMs() });
  tx.afterCommit(oracle.wakeTimers);
}

/** Our sending of the order has failed. That matters only if its prepayment is not in escrow by another way. */
export async function dropOrder(oracle: Oracle, tx: Tx, session: Session, cause: string): Promise<void> {
  const isAwaited = session.status === "authorizing" || session.control.escrow.state === "lost";
  if (!isAwaited || session.funding === "none" || session.status === "cancelled") return;
  await changeSession(oracle, tx, session, unfund(oracle, tx, session, cause));
}

/** An order sent straight to the contract has not passed through our checks. */
async function whyNotStart(tx: Tx, session: Session, station: Station | undefined): Promise<string | undefined> {
  if (!station) return "The station is not connected to this network.";
  if ((session.authorizedAtMs ?? 0) <= ((await getMeta(tx.db, "restoredAtMs")) ?? -1)) return LOST_ORDER;
  if ((session.expiresAtMs ?? 0) - (session.authorizedAtMs ?? 0) < MIN_LIFETIME_MS)
    return "The order expires within an hour.";
  return (await findObstacle(tx.db, station, session.connectorId, session.id))?.message;
}
