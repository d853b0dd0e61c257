import { randomInt, randomUUIDv7 } from "node:crypto";
import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import { NO_USAGE } from "../../domain/pricing/tariff.ts";
import { NEW_CONTROL } from "../../domain/sessions/control.ts";
import { sessionEventTypes } from "../../domain/sessions/event-types.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { insertOutboxItem, type NewOutboxItem } from "../../store/chain/outbox.ts";
import { guards } from "../../store/guards.ts";
import { findCard } from "../../store/sessions/cards.ts";
import { postRevenue } from "../../store/sessions/revenue.ts";
import { insertSession, lastSessionNumber, takeSessionNumber, updateSession } from "../../store/sessions/sessions.ts";
import { findStationByKey } from "../../store/stations/stations.ts";
import type { Store, Tx } from "../../store/store.ts";
import { findVehicle } from "../../store/vehicles/vehicles.ts";
import type { Oracle } from "../oracle.ts";

type RequiredField = "funding" | "status" | "stationKey" | "connectorId" | "tariffId" | "ratedPowerW" | "timeZone";

export async function createSession(
  oracle: Oracle,
  tx: Tx,
  fields: Pick<Session, RequiredField> & Partial<Session>,
  begunBy?: ChargerMessage,
): Promise<Session> {
  const station = await findStationByKey(tx.db, fields.stationKey);
  const vehicleId = fields.vehicleId ?? (fields.cardId && (await findCard(tx.db, fields.cardId))?.vehicleId);
  const vehicle = vehicleId ? await findVehicle(tx.db, vehicleId) : undefined;
  const number = await issueNumber(oracle.store, tx);
  const session: Session = {
    // Ids that rise with time lie together in each index, however large that has grown.
    id: randomUUIDv7(),
    number,
    key: null,
    driver: null,
    owner: null,
    stationId: null,
    stationName: station?.name ?? null,
    budget: 0n,
    token: null,
    cardId: null,
    vehicleId: vehicle?.id ?? null,
    vehicleName: vehicle?.name ?? null,
    accessHash: null,
    transactionId: begunBy ? transactionIdOf(begunBy, number) : null,
    reference: null,
    needs: null,
    createdAtMs: oracle.clock.nowMs(),
    authorizedAtMs: null,
    expiresAtMs: null,
    startedAtMs: null,
    endedAtMs: null,
    closedAtMs: null,
    dueAtMs: null,
    control: NEW_CONTROL,
    usage: NO_USAGE,
    powerW: null,
    stateOfChargePercent: null,
    cost: 0n,
    unpaid: 0n,
    bill: null,
    holdReasons: [],
    decision: null,
    evidence: null,
    signedRecords: null,
    meterKeys: station?.meterKeys ?? "[]",
    cancelReason: null,
    startTransactionHash: null,
    endTransactionHash: null,
    ...fields,
  };
  tx.guard(guards.stationWithKey(session.stationKey));
  if (session.driver) tx.guard(guards.wallet(session.driver));
  await insertSession(tx.db, session);
  await postRevenue(tx.db, session, 1);
  for (const type of sessionEventTypes(undefined, session)) await oracle.emitSessionEvent(tx, type, session);
  publishChanges(oracle, tx, session, true);
  return session;
}

/** An OCPP 1.6 charger is given the session's number as the id of its transaction. */
export function transactionIdOf({ transactionId }: ChargerMessage, number: number): string {
  return transactionId ?? String(number);
}

const MAX_SKIPPED = 100_000;
/** The number after which this process goes on issuing them. */
const resumesAfter = new WeakMap<Store, number>();

/**
 * A process skips some numbers, once. Its database may have been put back by other means than a restore, and chargers
 * may still hold numbers that were issued since.
 */
export async function issueNumber(store: Store, tx: Tx): Promise<number> {
  const known = resumesAfter.get(store) ?? (await lastSessionNumber(tx.db)) + randomInt(1000, MAX_SKIPPED);
  const resumed = resumesAfter.get(store) ?? known;
  resumesAfter.set(store, resumed);
  return tx.count((db) => takeSessionNumber(db, resumed, MAX_SKIPPED));
}

export async function changeSession(
  oracle: Oracle,
  tx: Tx,
  before: Session,
  changes: Partial<Session>,
  tallyStamp?: string,
): Promise<Session> {
  await updateSession(tx.db, before.id, changes, tallyStamp);
  const session = { ...before, ...changes };
  // The row itself guards a session that has ended. One that runs also holds a connector and a share of the power.
  if (before.endedAtMs === null) tx.guard(guards.stationWithKey(session.stationKey));
  if (session.driver && session.budget > before.budget) tx.guard(guards.wallet(session.driver));
  await postRevenue(tx.db, before, -1);
  await postRevenue(tx.db, session, 1);
  for (const type of sessionEventTypes(before, session)) await oracle.emitSessionEvent(tx, type, session);
  publishChanges(oracle, tx, session, session.status !== before.status);
  return session;
}

/** Puts a call in the outbox, and returns its id there. */
export async function relay(oracle: Oracle, tx: Tx, item: Omit<NewOutboxItem, "createdAtMs">): Promise<string> {
  const id = await insertOutboxItem(tx.db, { ...item, createdAtMs: oracle.clock.nowMs() });
  tx.afterCommit(oracle.wakeRelayer);
  tx.afterCommit(() => oracle.changes.publish({ type: "chain", id: "relayer" }));
  return id;
}

function publishChanges(
  { changes }: Oracle,
  tx: Tx,
  { id, driver, owner, stationId, vehicleId }: Session,
  hasNewStatus: boolean,
): void {
  tx.afterCommit(() => {
    changes.publish({ type: "session", id, audience: [driver, owner] });
    if (hasNewStatus && stationId) changes.publish({ type: "station", id: stationId });
    if (hasNewStatus && vehicleId) changes.publish({ type: "vehicle", id: vehicleId, audience: [driver] });
  });
}
