import type { Address, Hex } from "viem";
import { readStablecoinBalance } from "../../contract/desk/stablecoin.ts";
import { parseAmount } from "../../domain/pricing/amount.ts";
import { buyMissing } from "../../sdk/desk.ts";
import {
  cashOut,
  claim,
  getAccount,
  getStation,
  type SessionView,
  type StationView,
  signIn,
  startSession,
  watchSession,
} from "../../sdk/index.ts";
import { devAccount } from "../dev-keys.ts";
import type { Demo } from "./index.ts";
import { HARBOUR } from "./stations.ts";

/** What has just happened. Every figure is read back from the API or the chain. */
export type ChargeStep =
  | { type: "arrived"; station: StationView; driver: Address; balance: bigint; stablecoin: bigint; ether: bigint }
  | { type: "bought"; chg: bigint; transactionHash: Hex }
  | { type: "session"; session: SessionView }
  | { type: "claimed"; owner: Address; amount: bigint; transactionHash: Hex }
  | { type: "cashedOut"; chg: bigint; fee: bigint; stablecoin: bigint; transactionHash: Hex };

const CAR = { powerW: 120_000, batteryWh: 60_000, stateOfChargePercent: 20 };
const PREPAYMENT = parseAmount("50");
const POCKET_STABLECOIN = 50;
const STEP_SECONDS = 180;

/** One paid charge, through the same API as any wallet's. It moves the demo's clock, so nothing else may meanwhile. */
export async function* simulateFirstCharge({ network, fleet }: Demo, signal: AbortSignal): AsyncGenerator<ChargeStep> {
  const client = { url: network.app.url };
  const [driver, owner] = [devAccount("driver"), devAccount("stationOwner")];
  const balanceOf = async (address: Address): Promise<bigint> => BigInt((await getAccount(client, address)).balance);
  const { desk } = network.deployment;
  const stablecoinOf = async (address: Address): Promise<bigint> =>
    desk ? readStablecoinBalance(network.app.services.client, desk.stablecoin, address) : 0n;

  const station = await getStation(client, HARBOUR.id);
  const connectorId = station.connectors.find(({ status }) => status === "available")?.connectorId ?? 1;
  const charger = fleet.charger(station.id);
  await charger.plugIn(connectorId, CAR);
  if ((await balanceOf(driver.address)) < PREPAYMENT)
    await (desk ? network.giveStablecoin(driver.address, POCKET_STABLECOIN) : network.give(driver.address, PREPAYMENT));
  const ether = await network.app.services.client.getBalance(driver);
  const [balance, stablecoin] = await Promise.all([balanceOf(driver.address), stablecoinOf(driver.address)]);
  yield { type: "arrived", station, driver: driver.address, balance, stablecoin, ether };

  const bought = await buyMissing(client, driver, PREPAYMENT);
  if (bought) yield { type: "bought", ...bought };

  const { id, token } = await startSession(client, driver, {
    stationId: station.id,
    connectorId,
    prepayment: PREPAYMENT,
  });
  for await (const session of watchSession({ ...client, token }, id, signal)) {
    yield { type: "session", session };
    if (session.status === "charging") await fleet.advance(charger.isCharging(connectorId) ? STEP_SECONDS : 0);
    if (["held", "cancelled", "expired"].includes(session.status)) {
      throw new Error(
        `the demo's charge is ${session.status}. ${session.cancelReason ?? session.holdReasons[0]?.detail}`,
      );
    }
  }
  if (signal.aborted) return;

  if (desk) {
    const { chg, fee, transactionHash } = await cashOut(client, owner);
    yield { type: "cashedOut", chg, fee, stablecoin: await stablecoinOf(owner.address), transactionHash };
    return;
  }
  const before = await balanceOf(owner.address);
  const transactionHash = await claim(await signIn(client, owner));
  yield { type: "claimed", owner: owner.address, amount: (await balanceOf(owner.address)) - before, transactionHash };
}
