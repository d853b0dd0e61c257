import type { Address } from "viem";
import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { stampOf } from "../../domain/metering/timeline.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { cardToken } from "../../domain/sessions/card.ts";
import { isLost, mayBeObeyed, withStop } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import { findCardByToken } from "../../store/sessions/cards.ts";
import { findChargesSince, findLiveSessions, findVehicleSessions } from "../../store/sessions/sessions.ts";
import { type Connector, findConnector } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { markEmpty, savePairing } from "../../store/vehicles/pairings.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";

/*
 * Whose car is at a connector. A schedule or a vehicle's action starts a charge with no driver there to look,
 * so it must not go ahead once the evidence says that the car is someone else's.
 */

/** An older timestamp comes from a clock that is not set. */
const LONGEST_QUEUE_MS = 7 * DAY_MS;

/** Call it when a transaction begins, or gets its payer. */
export async function noteOccupant(oracle: Oracle, tx: Tx, session: Session, message: ReceivedMessage): Promise<void> {
  const { stationId, connectorId, vehicleId } = session;
  if (stationId === null) return;
  if (isFromBeforeEmpty(message, session, await findConnector(tx.db, stationId, connectorId)))
    return markEmpty(tx.db, { stationId, connectorId }, oracle.clock.nowMs() + 1);
  // A vehicle is at one connector at most.
  if (vehicleId !== null && session.driver) tx.guard(guards.wallet(session.driver));
  // A transaction that a cable alone began may be that of the car which was there already.
  if (session.token !== null) await savePairing(tx.db, { stationId, connectorId }, vehicleId);

  const driver = await findDriver(tx.db, session);
  for (const start of await findAwaitedStarts(tx.db, stationId, connectorId)) {
    const isOtherVehicle = vehicleId !== null && start.vehicleId !== null && start.vehicleId !== vehicleId;
    if ((driver && driver !== start.driver) || isOtherVehicle)
      await callOff(oracle, tx, start, "Another vehicle began to charge at the connector first.");
  }
  for (const start of vehicleId === null ? [] : await findVehicleSessions(tx.db, vehicleId)) {
    if (isAwaitedStart(start) && (start.stationId !== stationId || start.connectorId !== connectorId))
      await callOff(oracle, tx, start, "The vehicle began to charge at another connector first.");
  }
}

/** Calls off the starts for a vehicle that has been unplugged. Call it before the connector's new status is stored. */
export async function noteConnectorStatus(
  oracle: Oracle,
  tx: Tx,
  { stationId, connectorId, status }: Pick<Connector, "stationId" | "connectorId" | "status">,
): Promise<void> {
  if (status !== "available") return;
  const before = await findConnector(tx.db, stationId, connectorId);
  if (before?.status !== "preparing" && before?.status !== "occupied") return;

  for (const start of await findAwaitedStarts(tx.db, stationId, connectorId)) {
    // If the charger obeyed before the vehicle left, that start may still be in its queue.
    const reason = mayBeObeyed(start.control.start) ? null : "The vehicle was unplugged first.";
    await callOff(oracle, tx, start, reason);
  }
}

/** Whether the last to use the connector was someone else, and it has not been seen empty since. */
export async function isUsedByAnother(db: Db, connector: Connector, driver: Address): Promise<boolean> {
  const { stationId, connectorId } = connector;
  const emptyAtMs = connector.emptyAtMs ?? 0;
  for (const charge of await findChargesSince(db, stationId, emptyAtMs)) {
    // A deposit's settlement does not name its connector, so one that a restore has lost may have been at any.
    const isUnplaced = charge.transactionId === null && charge.connectorId === 0;
    const mayBeHere = isUnplaced ? charge.driver !== driver : charge.connectorId === connectorId;
    if (!mayBeHere || hadLeftBy(charge, emptyAtMs)) continue;
    const last = await findDriver(db, charge);
    // A plugged-in cable or a refused token, with no energy, says nothing of whose car it is.
    const wasServed = charge.control.isGift || charge.usage.energyWh + charge.usage.chargingSeconds > 0;
    if (last || wasServed) return last !== driver;
  }
  return false;
}

/** A transaction can begin before its cable is in, so a connector that was empty after that shows nothing by itself. */
function hadLeftBy({ startedAtMs, createdAtMs, endedAtMs, control }: Session, emptyAtMs: number): boolean {
  const wentOn = !isLost(control.outlet) && (endedAtMs ?? Infinity) > emptyAtMs + CLOCK_TOLERANCE_MS;
  return (startedAtMs ?? createdAtMs) < emptyAtMs && !wentOn;
}

/** A card that could not pay still shows who was there. */
async function findDriver(db: Db, { driver, token }: Session): Promise<Address | undefined> {
  return driver ?? (token === null ? undefined : (await findCardByToken(db, cardToken(token)))?.driver);
}

/** A charger that was offline says "available" first, and only then tells of the charges that came before. */
function isFromBeforeEmpty(message: ReceivedMessage, { timeZone }: Session, connector?: Connector): boolean {
  const earlierByMs = (connector?.emptyAtMs ?? 0) - (stampOf(message, timeZone) ?? Infinity);
  return connector?.status === "available" && earlierByMs > CLOCK_TOLERANCE_MS && earlierByMs < LONGEST_QUEUE_MS;
}

/** A start by a schedule or a vehicle's action, which its charger has not begun. */
function isAwaitedStart({ funding, cardId, status, transactionId }: Session): boolean {
  return funding === "deposit" && cardId === null && status === "starting" && transactionId === null;
}

async function findAwaitedStarts(db: Db, stationId: string, connectorId: number): Promise<Session[]> {
  return (await findLiveSessions(db, stationId)).filter(
    (one) => one.connectorId === connectorId && isAwaitedStart(one),
  );
}

/** With a reason, the session is cancelled at once. Without, it still takes a charge that began before now. */
async function callOff(oracle: Oracle, tx: Tx, session: Session, cancelReason: string | null): Promise<void> {
  const control = withStop(session.control, "driver", oracle.clock.nowMs());
  await advance(oracle, tx, await changeSession(oracle, tx, session, { control, cancelReason }));
}
