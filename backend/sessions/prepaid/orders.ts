import type { Address, Hex } from "viem";
import { prepaidSessionKey } from "../../contract/ids.ts";
import { DEFAULT_LIFETIME_SECONDS } from "../../contract/limits.ts";
import { type Order, orderTypedData } from "../../contract/typed-data.ts";
import { formatMoney } from "../../domain/pricing/currency.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import { MIN_LIFETIME_MS, START_WITHIN_MS } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { Problem } from "../../platform/problem.ts";
import { hashSecret, newSecret } from "../../platform/secrets.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import { findSessionByKey } from "../../store/sessions/sessions.ts";
import { findStation, findStationByKey, type Station } from "../../store/stations/stations.ts";
import { findObstacle } from "../chargers/availability.ts";
import { createSession, relay } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { checkStartAllowance } from "../relayed/allowance.ts";
import { chooseNonce } from "../relayed/nonces.ts";
import { dryRun, SIGN_WITHIN_SECONDS } from "../relayed/preflight.ts";
import { toRelayable } from "../relayed/signatures.ts";
import { checkFunds, readWallet } from "../relayed/wallet-funds.ts";
import { newIdTag } from "./escrow.ts";

export interface QuoteRequest {
  driver: Address;
  stationId: string;
  connectorId: number;
  prepayment: bigint;
  lifetimeSeconds?: number;
}

/** The order that a driver would sign, or the cause for which it would be refused. */
export async function quote(oracle: Oracle, request: QuoteRequest): Promise<{ order: Order; tariff: Tariff }> {
  const { db } = oracle.store;
  const { driver, stationId, connectorId, prepayment, lifetimeSeconds = DEFAULT_LIFETIME_SECONDS } = request;
  const station = await findStation(db, stationId);
  if (!station) throw new Problem("notFound", "unknownStation", `There is no station ${stationId}.`);

  const tariff = await checkOrder(oracle, db, station, request);
  const [funds, nonce] = await Promise.all([readWallet(oracle, driver), chooseNonce(oracle, driver)]);
  await checkFunds(oracle, db, request, funds);

  const nowSeconds = Math.floor(oracle.clock.nowMs() / 1000);
  const times = { expiry: nowSeconds + lifetimeSeconds, deadline: nowSeconds + SIGN_WITHIN_SECONDS };
  const order = {
    driver,
    stationId: station.key,
    connectorId,
    tariffId: station.tariffId,
    prepayment,
    ...times,
    nonce,
  };
  return { order, tariff };
}

/** Accepts a signed order for relaying, once every check that we can make has passed. */
export async function submitOrder(
  oracle: Oracle,
  order: Order,
  signature: Hex,
): Promise<{ session: Session; token: string }> {
  const { store, clock } = oracle;
  const { driver, connectorId, tariffId, prepayment } = order;
  const station = await findStationByKey(store.db, order.stationId);
  if (!station) throw new Problem("notFound", "unknownStation", "The order names no station of this network.");
  if (order.expiry !== 0 && order.expiry * 1000 - clock.nowMs() < MIN_LIFETIME_MS) {
    throw new Problem("invalid", "invalidExpiry", "The order must expire at least an hour from now.");
  }

  const funds = await readWallet(oracle, driver);
  const checkTerms = (db: Db): Promise<void> =>
    checkOrder(oracle, db, station, order).then(() => checkFunds(oracle, db, order, funds));
  const typedData = orderTypedData(oracle.deployment, order);
  const call = {
    kind: "start",
    order,
    ...(await toRelayable(oracle, driver, typedData, signature, () => checkTerms(store.db))),
  } as const;
  await dryRun(oracle, { functionName: "startCharging", args: [order, call.signature] });

  const token = newSecret();
  const key = prepaidSessionKey(driver, order.nonce);
  return store.write(
    async (tx) => {
      // The signature becomes public once it is relayed, so a second bearer of it gets no token.
      if (await findSessionByKey(tx.db, key))
        throw new Problem("conflict", "nonceUsed", "This order has been submitted already.");
      await checkTerms(tx.db);

      const session = await createSession(oracle, tx, {
        key,
        funding: "prepayment",
        status: "authorizing",
        driver,
        owner: station.owner,
        stationKey: station.key,
        stationId: station.id,
        connectorId,
        tariffId,
        ratedPowerW: station.ratedPowerW,
        timeZone: station.timeZone,
        budget: prepayment,
        token: newIdTag(),
        accessHash: hashSecret(token),
        dueAtMs: clock.nowMs() + START_WITHIN_MS,
      });
      await relay(oracle, tx, {
        call,
        sessionId: session.id,
        account: driver,
        urgentAtMs: clock.nowMs() + START_WITHIN_MS,
      });
      return { session, token };
    },
    { guard: guards.stationWithKey(station.key) },
  );
}

type OrderTerms = Pick<Order, "driver" | "connectorId" | "prepayment">;

async function checkOrder(oracle: Oracle, db: Db, station: Station, terms: OrderTerms): Promise<Tariff> {
  if (!station.active || station.suspended)
    throw new Problem("conflict", "stationUnavailable", `${station.id} is not taking sessions.`);
  if (!oracle.chargers.isOnline(station.id))
    throw new Problem("conflict", "stationOffline", `${station.id} is offline.`);
  const obstacle = await findObstacle(db, station, terms.connectorId);
  if (obstacle) throw obstacle;
  await checkStartAllowance(oracle, db, terms.driver);

  const tariff = await getTariff(db, station.tariffId);
  if (terms.prepayment <= tariff.startFee) {
    const least = tariff.startFee === 0n ? "zero" : `the start fee of ${formatMoney(tariff.startFee, oracle.currency)}`;
    throw new Problem("invalid", "prepaymentTooSmall", `The prepayment must be more than ${least}.`);
  }
  return tariff;
}
