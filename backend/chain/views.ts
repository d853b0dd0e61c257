import type { Address, Hex } from "viem";
import type { ChainEvent } from "../contract/events.ts";
import { readSessionKey } from "../contract/ids.ts";
import { EMPTY_LEDGER, postToLedger } from "../contract/ledger.ts";
import { type Deposit, NO_DEPOSIT, spentToday, utcDay } from "../domain/pricing/deposit.ts";
import { type Admission, replaceAdmission } from "../store/chain/admissions.ts";
import { getDeposit, saveDeposit } from "../store/chain/deposits.ts";
import { findSubjectEvents, insertEvent } from "../store/chain/log.ts";
import { saveTariff } from "../store/chain/tariffs.ts";
import { getMeta, setMeta } from "../store/meta.ts";
import type { Db } from "../store/schema.ts";

/** Stores an event, and applies it to the stored view of the contract. */
export async function recordEvent(db: Db, event: ChainEvent): Promise<void> {
  const station = changedStation(event);
  const driver = changedDeposit(event);
  await insertEvent(db, event, station ?? driver ?? (event.name === "RegistrarSet" ? "registrar" : null));
  if (driver) await saveDeposit(db, driver, applyToDeposit(await getDeposit(db, driver), event));
  if (event.name === "Paused" || event.name === "Unpaused") await setMeta(db, "paused", event.name === "Paused");
  if (station) await rebuildStation(db, station);
  if (event.name === "TariffCreated") await saveTariff(db, event.args.tariffId, event.args.tariff);
  await updateLedger(db, event, 1n);
}

/** Takes an event out of the view. It has already left the stored log. */
export async function forgetEvent(db: Db, event: ChainEvent): Promise<void> {
  const station = changedStation(event);
  const driver = changedDeposit(event);
  if (driver) await saveDeposit(db, driver, (await findSubjectEvents(db, driver)).reduce(applyToDeposit, NO_DEPOSIT));
  if (event.name === "Paused" || event.name === "Unpaused") await setMeta(db, "paused", event.name !== "Paused");
  if (station) await rebuildStation(db, station);
  await updateLedger(db, event, -1n);
}

/** The station whose owner, power or terms the event changes. */
export function changedStation({ name, args }: ChainEvent): Hex | undefined {
  return name.startsWith("Station") && "stationId" in args ? args.stationId : undefined;
}

async function updateLedger(db: Db, event: ChainEvent, sign: 1n | -1n): Promise<void> {
  await setMeta(db, "ledger", postToLedger((await getMeta(db, "ledger")) ?? EMPTY_LEDGER, event, sign));
}

async function rebuildStation(db: Db, key: Hex): Promise<void> {
  let station: Admission | undefined;
  for (const { name, args } of await findSubjectEvents(db, key)) {
    if (name === "StationAdmitted") {
      station = { key, owner: args.owner, ratedPowerW: args.ratedPowerW, tariffId: 0, active: 0, suspended: 0 };
    } else if (station && name === "StationTermsSet") {
      station = { ...station, tariffId: args.tariffId, active: args.active ? 1 : 0, suspended: args.suspended ? 1 : 0 };
    } else if (station && name === "StationRatedPowerSet") {
      station.ratedPowerW = args.ratedPowerW;
    } else if (station && name === "StationTransferred") {
      station.owner = args.owner;
    }
  }
  await replaceAdmission(db, key, station);
}

/** The driver whose deposit the event changes. */
function changedDeposit({ name, args }: ChainEvent): Address | undefined {
  if (name === "SessionSettled") return readSessionKey(args.sessionId).isDeposit ? args.driver : undefined;
  return name === "DepositToppedUp" || name === "DepositWithdrawn" || name === "WithdrawalRequested"
    ? args.driver
    : undefined;
}

/** The deposit after an event that changes it. */
function applyToDeposit(deposit: Deposit, { name, args, blockTimeMs }: ChainEvent): Deposit {
  switch (name) {
    case "DepositToppedUp":
      return {
        ...deposit,
        balance: deposit.balance + args.amount,
        sessionCap: args.sessionCap,
        dailyCap: args.dailyCap,
      };
    case "WithdrawalRequested":
      return { ...deposit, pending: args.pending };
    case "DepositWithdrawn": {
      const { amount, sessionCap, dailyCap } = args;
      return { ...deposit, balance: deposit.balance - amount, sessionCap, dailyCap, pending: undefined };
    }
    case "SessionSettled": {
      const { cost } = args.bill;
      const spentOnDay = spentToday(deposit, blockTimeMs) + cost;
      return { ...deposit, balance: deposit.balance - cost, spentOnDay, day: utcDay(blockTimeMs) };
    }
    default:
      return deposit;
  }
}
