import type { Address } from "viem";
import type { ErrorCode } from "../domain/access/error-codes.ts";
import { smallest } from "../domain/pricing/amount.ts";
import { spentToday, sum } from "../domain/pricing/deposit.ts";
import { NEW_CONTROL } from "../domain/sessions/control.ts";
import type { Session } from "../domain/sessions/session.ts";
import type { Vehicle } from "../domain/vehicles/vehicle.ts";
import { Problem } from "../platform/problem.ts";
import { findObstacle } from "../sessions/chargers/availability.ts";
import { isUsedByAnother } from "../sessions/chargers/occupant.ts";
import { readFunds } from "../sessions/deposits/funds.ts";
import { createDepositSession, judgeDeposit } from "../sessions/deposits/sessions.ts";
import { advance } from "../sessions/lifecycle/advance.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { newIdTag } from "../sessions/prepaid/escrow.ts";
import { checkGas } from "../sessions/relayed/gas.ts";
import { getStation } from "../stations/settings.ts";
import { getTariff } from "../store/chain/tariffs.ts";
import type { Db } from "../store/schema.ts";
import { findLiveSessions } from "../store/sessions/sessions.ts";
import { findConnector, type Station } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import type { Pairing } from "../store/vehicles/pairings.ts";
import { findVehicle } from "../store/vehicles/vehicles.ts";
import { findWhereabouts } from "./pairing.ts";

export interface StartRequest extends Pairing {
  driver: Address;
  vehicleId: string | null;
  spendingLimit?: bigint;
  /** It charges at once, whatever its vehicle's plan would be. */
  isChargeNow: boolean;
}

/** Begins a session from the deposit, or throws a `Problem` before it has written anything. */
export async function startFromDeposit(oracle: Oracle, tx: Tx, request: StartRequest): Promise<Session> {
  const { driver, connectorId, spendingLimit, isChargeNow } = request;
  const station = await getStation(tx.db, request.stationId);
  const paired = await requireOwnVehicle(oracle, tx.db, station, request);
  // A connector stays occupied by a vehicle whose last session has ended.
  const isWaiting = paired && !(await findLiveSessions(tx.db, station.id)).some((it) => it.connectorId === connectorId);
  const obstacle = await findObstacle(tx.db, station, connectorId);
  if (obstacle && !(isWaiting && obstacle.code === "connectorBusy")) throw obstacle;

  await checkGas(tx.db);
  const nowMs = oracle.clock.nowMs();
  const verdict = await judgeDeposit(tx.db, driver, station, nowMs);
  const { startFee } = await getTariff(tx.db, station.tariffId);
  if ("refusal" in verdict) {
    const problem =
      verdict.refusal === "noCredit" ? await findFundsProblem(tx.db, driver, startFee + 1n, nowMs) : undefined;
    throw problem ?? new Problem("conflict", "stationClosed", `${station.name} takes no new sessions just now.`);
  }
  const budget = smallest(verdict.budget, spendingLimit ?? verdict.budget);
  if (budget <= startFee)
    throw new Problem("conflict", "spendingLimit", "The schedule's limit does not cover the start fee.");
  const fields = {
    driver,
    connectorId,
    budget,
    token: newIdTag(),
    cardId: null,
    control: { ...NEW_CONTROL, isChargeNow },
  };
  const vehicleId = request.vehicleId ?? paired?.id ?? null;
  return advance(oracle, tx, await createDepositSession(oracle, tx, station, { ...fields, vehicleId }));
}

/** Throws if the evidence says that the car at the connector is not the one meant. Gives that vehicle, if it is known. */
async function requireOwnVehicle(
  { chargers }: Oracle,
  db: Db,
  station: Station,
  request: StartRequest,
): Promise<Vehicle | undefined> {
  const { driver, vehicleId, connectorId } = request;
  const name = `connector ${connectorId} of ${station.name}`;
  const { pairing, live } = vehicleId === null ? {} : await findWhereabouts(db, vehicleId);
  // A charger that is out of reach cannot say that the vehicle has left since its last session.
  const isStale = pairing && !live && !chargers.isOnline(pairing.stationId);
  const seenAt = (isStale ? undefined : pairing) ?? (live?.status === "starting" ? live : undefined);
  if (seenAt && (seenAt.stationId !== station.id || seenAt.connectorId !== connectorId))
    throw new Problem("conflict", "vehicleElsewhere", `The vehicle is at another connector, and not on ${name}.`);

  const connector = await findConnector(db, station.id, connectorId);
  const pairedId = connector?.vehicleId;
  const paired = pairedId ? await findVehicle(db, pairedId) : undefined;
  if (paired && (paired.driver !== driver || paired.id !== (vehicleId ?? paired.id)))
    throw new Problem("conflict", "connectorBusy", `Another vehicle is on ${name}.`);
  if (connector && (await isUsedByAnother(db, connector, driver)))
    throw new Problem(
      "conflict",
      "connectorBusy",
      `Someone else has used ${name}, and it has not been unplugged since.`,
    );
  return paired;
}

/**
 * Why the deposit cannot pay this much for one more session, if it cannot.
 * @param ownReserve The amount reserved by a running session, which is then left out of the check.
 */
export async function findFundsProblem(
  db: Db,
  driver: Address,
  amount: bigint,
  nowMs: number,
  ownReserve = 0n,
): Promise<Problem | undefined> {
  const { deposit, commitments } = await readFunds(db, driver);
  const reserved = sum(commitments.reserved) - ownReserve;
  const withdrawals = deposit.pending ? [...commitments.withdrawals, deposit.pending] : commitments.withdrawals;
  const conflict = (code: ErrorCode, message: string): Problem => new Problem("conflict", code, message);
  const aside = reserved > 0n ? ", beside what your other sessions have set aside" : "";
  if (deposit.balance - reserved - sum(withdrawals.map((one) => one.amount)) < amount)
    return conflict("topUpDeposit", `Your deposit holds too little${aside}. Top it up.`);
  const caps = [deposit, ...withdrawals];
  if (caps.some(({ sessionCap }) => sessionCap < amount))
    return conflict("raiseSessionCap", "Your deposit's cap for one session is too low. Raise it.");
  if (caps.some(({ dailyCap }) => dailyCap - spentToday(deposit, nowMs) - reserved < amount))
    return conflict("raiseDailyCap", `Your deposit's daily cap leaves too little${aside}. Raise it.`);
  return undefined;
}
