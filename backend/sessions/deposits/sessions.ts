import { randomInt } from "node:crypto";
import type { Address } from "viem";
import type { EventOf } from "../../contract/events.ts";
import { depositSessionKey } from "../../contract/ids.ts";
import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import { sessionBudget } from "../../domain/pricing/deposit.ts";
import { startUnderTariff } from "../../domain/sessions/agreed-terms.ts";
import { NEW_CONTROL } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { isArchived } from "../../domain/stations/archive.ts";
import { hasPreviousOwnersLogin } from "../../domain/stations/hand-over.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { getMeta } from "../../store/meta.ts";
import type { Db } from "../../store/schema.ts";
import { findStationByKey, type Station } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { createSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { readFunds } from "./funds.ts";
import { depositExpiryMs, findTermsHistory } from "./terms.ts";

/**
 * The contract takes each number once. Consecutive ones share its storage, and a random start keeps them apart from
 * those of another node, or of a run that a restored database knows nothing of.
 */
let nextNumber = BigInt(randomInt(2 ** 48 - 1)) << 16n;

export type DepositVerdict = { budget: bigint } | { refusal: "stationClosed" | "noCredit" };

/** What the driver's deposit can pay for a session at this station now. */
export async function judgeDeposit(db: Db, driver: Address, station: Station, nowMs: number): Promise<DepositVerdict> {
  if (hasPreviousOwnersLogin(station) || isArchived(station)) return { refusal: "stationClosed" };
  // The contract never sees such a session start, so we must check whether it is paused.
  if (!station.active || station.suspended || (await getMeta(db, "paused"))) return { refusal: "stationClosed" };
  const { deposit, commitments } = await readFunds(db, driver);
  const budget = sessionBudget(deposit, commitments, nowMs);
  return budget > (await getTariff(db, station.tariffId)).startFee ? { budget } : { refusal: "noCredit" };
}

export type DepositSessionFields = Pick<Session, "connectorId" | "token" | "budget" | "cardId"> &
  Partial<Pick<Session, "vehicleId" | "control">> & { driver: Address };

/** Sets the budget aside, at the tariff that `station` has. */
export async function createDepositSession(
  oracle: Oracle,
  tx: Tx,
  station: Station,
  fields: DepositSessionFields,
  agreedAtMs = oracle.clock.nowMs(),
  begunBy?: ChargerMessage,
): Promise<Session> {
  const { key: stationKey, id: stationId, owner, tariffId, ratedPowerW, timeZone } = station;
  const authorizedAtMs =
    startUnderTariff(await findTermsHistory(tx.db, stationKey), tariffId, agreedAtMs) ?? agreedAtMs;
  return createSession(
    oracle,
    tx,
    {
      ...fields,
      stationKey,
      stationId,
      owner,
      tariffId,
      ratedPowerW,
      timeZone,
      authorizedAtMs,
      control: { ...(fields.control ?? NEW_CONTROL), meteredFromMs: authorizedAtMs > agreedAtMs ? agreedAtMs : null },
      key: depositSessionKey(fields.driver, nextNumber++),
      funding: "deposit",
      status: "starting",
      expiresAtMs: depositExpiryMs(authorizedAtMs),
    },
    begunBy,
  );
}

/** A row for a deposit session that only the chain knows of, as after the loss of a database. */
export async function adoptSettled(
  oracle: Oracle,
  tx: Tx,
  { args, blockTimeMs }: EventOf<"SessionSettled">,
): Promise<Session> {
  const station = await findStationByKey(tx.db, args.stationId);
  return createSession(oracle, tx, {
    key: args.sessionId,
    funding: "deposit",
    status: "settling",
    driver: args.driver,
    stationKey: args.stationId,
    stationId: station?.id ?? null,
    connectorId: 0,
    tariffId: args.tariffId,
    ratedPowerW: station?.ratedPowerW ?? 0,
    timeZone: station?.timeZone ?? "UTC",
    budget: args.bill.cost,
    createdAtMs: blockTimeMs,
    endedAtMs: blockTimeMs,
  });
}
