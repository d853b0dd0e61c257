import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { PRESETS } from "../../backend/domain/pricing/tariff.ts";
import type { BenchChain } from "./bench-chain.ts";
import {
  addDeposit,
  addDriver,
  addStation,
  deployNetwork,
  giveOwnTariff,
  type Network,
  setTariff,
  TREASURY,
  type Visit,
} from "./network.ts";
import { depositBatch, prepaidBatch, prepaidSingle } from "./sessions.ts";

const BATCH_SIZE = 50;
const DAY_SECONDS = 24 * 3600;

/**
 * Gas per session. Each step leaves the state that the next one starts from, so their order matters.
 *
 * Unless its name says otherwise, a batch has 50 returning drivers with plain keys, at 50 stations on the `fast` preset,
 * with 50 owners who have unclaimed earnings. Each session uses 7,013 Wh in 1,207 seconds, with no idle time or off-peak
 * energy, and a prepaid one gets a refund. The events must show that each was settled with its whole cost and both rewards.
 *
 * The batched targets depend on the optimizer's inlining, which one assembly block without `memory-safe` turns down for the
 * whole contract, even a block in an imported library.
 */
export async function measureChargeCoin(chain: BenchChain) {
  const network = await deployNetwork(chain);
  const regular = await addVisit(network, "0");
  const visits = [regular];
  while (visits.length < BATCH_SIZE) visits.push(await addVisit(network, String(visits.length)));

  // From here on every driver is a returning one, and every owner has unclaimed earnings.
  await prepaidBatch(network, visits);
  await depositBatch(network, visits);
  chain.advance(DAY_SECONDS);

  const newcomer = await addDriver(network, "newcomer");
  const transfer = await network.call(TREASURY, "transfer", [regular.driver.account.address, parseAmount("1")]);
  const onOneTariff = {
    transfer: Number(transfer.gasUsed),
    prepaidSingle: await prepaidSingle(network, regular),
    prepaidBatched: await prepaidBatch(network, visits),
    depositBatched: await depositBatch(network, visits),
    prepaidSingleFirstTime: await prepaidSingle(network, { driver: newcomer, station: regular.station }),
  };

  for (const { station } of visits) await setTariff(network, station, PRESETS.normal.id);
  const depositBatchedTariffChanged = await depositBatch(network, visits);

  for (const { station } of visits) await giveOwnTariff(network, station);
  chain.advance(DAY_SECONDS);
  const onOwnTariffs = {
    prepaidBatchedOwnTariffs: await prepaidBatch(network, visits),
    depositBatchedOwnTariffs: await depositBatch(network, visits),
  };

  for (const { station } of visits) await network.call(TREASURY, "claim", [station.owner.address]);
  for (const { station } of visits) await setTariff(network, station, PRESETS.fast.id);
  chain.advance(DAY_SECONDS);
  const depositBatchedAfterClaim = await depositBatch(network, visits);

  return { ...onOneTariff, ...onOwnTariffs, depositBatchedTariffChanged, depositBatchedAfterClaim };
}

async function addVisit(network: Network, name: string): Promise<Visit> {
  const driver = await addDriver(network, name);
  await addDeposit(network, driver);
  return { driver, station: await addStation(network, name) };
}
