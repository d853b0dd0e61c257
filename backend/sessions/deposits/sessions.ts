import { randomInt } from "node:crypto";
import type { Address, Hex } from "viem";
import type { EventOf } from "../../contract/events.ts";
import { depositSessionKey } from "../../contract/ids.ts";
import { NOTICE_SECONDS } from "../../contract/limits.ts";
import { sessionBudget } from "../../domain/pricing/deposit.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { findSubjectEvents } from "../../store/chain/log.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { getMeta } from "../../store/meta.ts";
import type { Db } from "../../store/schema.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { findStationByKey, type Station } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession, createSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { readFunds } from "./funds.ts";

/**
 * The contract takes each number once. Consecutive ones share its storage, and a random start keeps them apart from
 * those of another node, or of a run that a restored database knows nothing of.
 */
let nextNumber = BigInt(randomInt(2 ** 48 - 1)) << 16n;

export type DepositVerdict = { budget: bigint } | { refusal: "stationClosed" | "noCredit" };

/** What the driver's deposit can pay for a session at this station now. */
export async function judgeDeposit(db: Db, driver: Address, station: Station, nowMs: number): Promise<DepositVerdict> {
  // The contract never sees such a session start, so we must check whether it is paused.
  if (!station.active || station.suspended || (await getMeta(db, "paused"))) return { refusal: "stationClosed" };
  const { deposit, commitments } = await readFunds(db, driver);
  const budget = sessionBudget(deposit, commitments, nowMs);
  return budget > (await getTariff(db, station.tariffId)).startFee ? { budget } : { refusal: "noCredit" };
}

export type DepositSessionFields = Pick<Session, "connectorId" | "token" | "budget" | "cardId"> &
  Partial<Pick<Session, "vehicleId" | "control">> & { driver: Address };

/** Sets the budget aside. `sinceMs` is when the driver agreed, if that was before now. */
export async function createDepositSession(
  oracle: Oracle,
  tx: Tx,
  station: Station,
  fields: DepositSessionFields,
  sinceMs = oracle.clock.nowMs(),
): Promise<Session> {
  // The contract prices it by its start, which therefore must not be before the terms that we hold it to.
  const authorizedAtMs = Math.max(sinceMs, await termsSinceMs(tx.db, station.key));
  const { key: stationKey, id: stationId, owner, tariffId, ratedPowerW, timeZone } = station;
  return createSession(oracle, tx, {
    ...fields,
    stationKey,
    stationId,
    owner,
    tariffId,
    ratedPowerW,
    timeZone,
    authorizedAtMs,
    key: depositSessionKey(fields.driver, nextNumber++),
    funding: "deposit",
    status: "starting",
    expiresAtMs: (Math.floor(authorizedAtMs / 1000) + NOTICE_SECONDS) * 1000,
  });
}

/** A session may have begun after this change and before we learnt of it. The contract will hold it to the new terms. */
export async function onTermsSet(
  oracle: Oracle,
  tx: Tx,
  { args, blockTimeMs }: EventOf<"StationTermsSet">,
): Promise<void> {
  const station = await findStationByKey(tx.db, args.stationId);
  for (const session of station ? await findLiveSessions(tx.db, station.id) : []) {
    if (session.funding !== "deposit" || (session.authorizedAtMs ?? 0) < blockTimeMs) continue;
    const stopped = { control: { ...session.control, stopReason: "funding" as const } };
    const changes = args.active && !args.suspended ? { tariffId: args.tariffId } : stopped;
    await advance(oracle, tx, await changeSession(oracle, tx, session, changes));
  }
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

async function termsSinceMs(db: Db, stationKey: Hex): Promise<number> {
  return (await findSubjectEvents(db, stationKey)).findLast(({ name }) => name === "StationTermsSet")?.blockTimeMs ?? 0;
}
