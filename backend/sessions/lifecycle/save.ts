import { randomInt, randomUUID } from "node:crypto";
import { NO_USAGE } from "../../domain/pricing/tariff.ts";
import { NEW_CONTROL } from "../../domain/sessions/control.ts";
import { sessionEventTypes } from "../../domain/sessions/event-types.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { insertOutboxItem, type NewOutboxItem } from "../../store/chain/outbox.ts";
import type { Db } from "../../store/schema.ts";
import { findCard } from "../../store/sessions/cards.ts";
import { postRevenue } from "../../store/sessions/revenue.ts";
import {
  insertSession,
  lastSessionNumber,
  takeSessionNumberAfter,
  updateSession,
} from "../../store/sessions/sessions.ts";
import { findStationByKey } from "../../store/stations/stations.ts";
import type { Store, Tx } from "../../store/store.ts";
import { findVehicle } from "../../store/vehicles/vehicles.ts";
import type { Oracle } from "../oracle.ts";

type RequiredField = "funding" | "status" | "stationKey" | "connectorId" | "tariffId" | "ratedPowerW" | "timeZone";

export async function createSession(
  oracle: Oracle,
  tx: Tx,
  fields: Pick<Session, RequiredField> & Partial<Session>,
): Promise<Session> {
  const station = await findStationByKey(tx.db, fields.stationKey);
  const vehicleId = fields.vehicleId ?? (fields.cardId && (await findCard(tx.db, fields.cardId))?.vehicleId);
  const vehicle = vehicleId ? await findVehicle(tx.db, vehicleId) : undefined;
  const session: Session = {
    id: randomUUID(),
    number: await issueNumber(oracle.store, tx.db),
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
    transactionId: null,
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
  await insertSession(tx.db, session);
  await postRevenue(tx.db, session, 1);
  for (const type of sessionEventTypes(undefined, session)) await oracle.emitSessionEvent(tx, type, session);
  publishChanges(oracle, tx, session, true);
  return session;
}

const MAX_SKIPPED = 100_000;
/** The number after which this process goes on issuing them. */
const resumesAfter = new WeakMap<Store, number>();

/**
 * A process skips some numbers, once. Its database may have been put back by other means than a restore, and chargers
 * may still hold numbers that were issued since.
 */
export async function issueNumber(store: Store, db: Db): Promise<number> {
  const last = await lastSessionNumber(db);
  const resumed = resumesAfter.get(store) ?? last + randomInt(1000, MAX_SKIPPED);
  resumesAfter.set(store, resumed);
  return takeSessionNumberAfter(db, last < resumed && resumed - last <= MAX_SKIPPED ? resumed : last);
}

export async function changeSession(
  oracle: Oracle,
  tx: Tx,
  before: Session,
  changes: Partial<Session>,
): Promise<Session> {
  await updateSession(tx.db, before.id, changes);
  const session = { ...before, ...changes };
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
