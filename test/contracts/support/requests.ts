import { id } from "ethers";
import { depositSessionKey, prepaidSessionKey } from "../../../backend/contract/ids.ts";
import { orderTypedData, topUpTypedData, withdrawalTypedData } from "../../../backend/contract/typed-data.ts";
import { FREE_TARIFF, NO_USAGE } from "../../../backend/domain/pricing/tariff.ts";
import { at, DAY, driver, ethers, NOON, oracle, stationOwner } from "./chain.ts";
import { chg, coin, ESCROW, NORMAL, STATION } from "./coin.ts";

export const EVIDENCE = id("evidence");
export const DEPLOYMENT = { chainId: Number((await ethers.provider.getNetwork()).chainId), contract: ESCROW };
const DEADLINE = NOON + 100 * DAY;

export const usage = (parts) => ({ ...NO_USAGE, ...parts });
export const minutes = (count) => usage({ chargingSeconds: 60 * count });
export const tariff = (parts) => ({ ...FREE_TARIFF, ...parts });

export const order = (changes) => ({
  driver: driver.address,
  stationId: STATION,
  connectorId: 7,
  tariffId: NORMAL,
  prepayment: chg(100),
  expiry: 0,
  deadline: DEADLINE,
  nonce: 5n,
  ...changes,
});

const depositChange = { driver: driver.address, sessionCap: chg(30), dailyCap: chg(50), deadline: DEADLINE };
export const topUp = (changes) => ({ ...depositChange, amount: chg(200), nonce: 100n, ...changes });
export const withdrawal = (changes) => ({ ...depositChange, amount: chg(80), nonce: 200n, ...changes });

export const idOf = (request) => prepaidSessionKey(request.driver, request.nonce);
export const depositIdOf = (settled) => depositSessionKey(settled.driver, settled.number);

export const report = (request, used) => ({
  sessionId: idOf(request),
  stationId: request.stationId,
  usage: used,
  evidenceHash: EVIDENCE,
});

export const depositReport = (changes) => ({
  driver: driver.address,
  number: 9n,
  stationId: STATION,
  startedAt: NOON - 3600,
  usage: minutes(10),
  evidenceHash: EVIDENCE,
  ...changes,
});

const signerOf =
  (typedData) =>
  (message, signer = driver, deployment = DEPLOYMENT) => {
    const { domain, types } = typedData(deployment, message);
    return signer.signTypedData(domain, types, message);
  };
export const signOrder = signerOf(orderTypedData);
export const signTopUp = signerOf(topUpTypedData);
export const signWithdrawal = signerOf(withdrawalTypedData);

export const signed = async (request, signer) => ({ order: request, signature: await signOrder(request, signer) });

/** Its driver starts a session at that time. Returns the order. */
export async function start(changes, seconds = NOON) {
  const request = order(changes);
  await at(seconds);
  await coin.connect(await ethers.getSigner(request.driver)).startCharging(request, "0x");
  return request;
}

export async function stop(request, used, seconds = NOON + 3600) {
  await at(seconds);
  return coin.connect(oracle).stopCharging(report(request, used));
}

export const deposit = (changes) => coin.connect(driver).topUpDeposit(topUp(changes), "0x");

export async function settleDeposits(seconds, ...reports) {
  await at(seconds);
  return coin.connect(oracle).settleDepositBatch(reports);
}

/** Puts `STATION` on a new tariff, and returns its id. */
export async function useTariff(parts) {
  const tariffId = await coin.createTariff.staticCall(tariff(parts));
  await coin.createTariff(tariff(parts));
  await coin.connect(stationOwner).setStationTariff(STATION, tariffId);
  return tariffId;
}
