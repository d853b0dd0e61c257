import { setTimeout as sleep } from "node:timers/promises";
import { prepaidSessionKey } from "../../backend/contract/ids.ts";
import {
  ApiError,
  claim,
  getSession,
  request,
  startSession,
  stopSession,
  topUpDeposit,
  withdrawDeposit,
} from "../../backend/sdk/index.ts";
import { RATED_POWER_W } from "./fleet.ts";
import { CALLED_OFF, ERRANDS, outcomesOf } from "./promises.ts";
import { seededRandom } from "./random.ts";
import { truePrice } from "./true-price.ts";
import { insist, isUnanswered, until } from "./wait.ts";

const KINDS = [
  "prepaid",
  "prepaid",
  "prepaid",
  "driverStop",
  "cutOff",
  "overrun",
  "changeOfMind",
  "card",
  "card",
  "card",
  "cardStop",
  "driverStopOfCard",
];
/** One visit in five ends with an errand. */
const AFTERWARDS = Object.keys(ERRANDS).flatMap((errand) => [errand, ...Array(4).fill(undefined)]);
/** The backend stops a charge this long before its money would run out. */
const CUT_OFF_LEAD_SECONDS = 20;

/** What each session is to be, whichever outlet is free for it. */
export function planVisits(seed, count) {
  const random = seededRandom(seed, "visits");
  const errands = random.deal(AFTERWARDS, count);
  return random.deal(KINDS, count).map((kind, index) => {
    const durationSeconds = ["prepaid", "card", "overrun"].includes(kind) ? random.between(2000, 5000) / 1000 : 9;
    // Until its first reading the backend takes a charge to draw the rated power, and would cut a slower one off at once.
    const whPerSecond = (kind === "cutOff" ? RATED_POWER_W : random.between(RATED_POWER_W / 4, RATED_POWER_W)) / 3600;
    const paidSeconds = { cutOff: CUT_OFF_LEAD_SECONDS + random.between(2, 4), overrun: 1 }[kind] ?? 360;
    return {
      kind,
      paidSeconds,
      whPerSecond,
      stopAfterMs: random.between(0, 3000),
      vehicle: { energyWh: Math.floor(whPerSecond * durationSeconds), durationSeconds },
      errand: errands[index],
      errandAmount: BigInt(random.between(1, 2 ** 30)) * 10n ** 9n,
    };
  });
}

/** One driver's stay at an outlet, until its charger has reported the end or the order has been called off. Returns its outcomes. */
export async function visit(api, outlet, plan) {
  const { station, connectorId, driver, card, name } = outlet;
  const { charger, line } = station;
  const earlier = line.logbook.charges.length;
  const findCharge = () =>
    line.logbook.charges.slice(earlier).find((charge) => charge.connectorId === connectorId && charge.isAccepted);
  const asDriver = (call, ...args) => insist(() => call(api(driver.token), ...args));

  await until(`${name} is free`, () => !charger.isCharging(connectorId));
  line.ignoreStops(connectorId, plan.kind === "overrun");
  await charger.plugIn(connectorId, plan.vehicle);
  const order = /card/i.test(plan.kind) ? undefined : await placeOrder(api, outlet, plan);
  if (!order && !(await charger.tap(connectorId, card))) throw new Error(`a sound card was refused at ${name}`);
  if (plan.kind === "changeOfMind") {
    order.isCalledOff = true;
    await asDriver(stopSession, order.id);
  }

  let looks = 0;
  const isCancelled = async () =>
    order && ++looks % 40 === 0 && (await asDriver(getSession, order.id)).status === "cancelled";
  await until(`a ${plan.kind} charge begins at ${name}`, () => findCharge() ?? isCancelled());
  if (!findCharge()) return order.isCalledOff ? [CALLED_OFF] : [];
  const charge = Object.assign(findCharge(), { plan, order });
  await sleep(plan.stopAfterMs);
  if (plan.kind === "cardStop" && charger.isCharging(connectorId)) await charger.tap(connectorId, card);
  if (plan.kind.startsWith("driverStop")) {
    const { items } = await asDriver(request, "GET", `/api/customer/sessions?stationId=${station.id}&limit=1`);
    await asDriver(stopSession, items[0].id);
  }
  await until(`the end of a charge at ${name}`, () => charge.stop);
  return outcomesOf(station, charge);
}

/** Signs orders until one is taken. When an answer is lost, the driver looks in the list of sessions, as the portal's would. */
async function placeOrder(api, outlet, { paidSeconds, whPerSecond }) {
  const { station, connectorId, driver, orders, name } = outlet;
  const prepayment = truePrice(station.tariff, Math.ceil(whPerSecond * paidSeconds), paidSeconds);
  let refusal;

  async function attempt() {
    let order;
    const signTypedData = (typedData) => {
      order = { key: prepaidSessionKey(driver.account.address, typedData.message.nonce), prepayment, atMs: Date.now() };
      orders.push(order);
      return driver.account.signTypedData(typedData);
    };
    try {
      const wanted = { stationId: station.id, connectorId, prepayment };
      const { id } = await startSession(api(), { ...driver.account, signTypedData }, wanted);
      return Object.assign(order, { id });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      refusal = error;
      if (!order || !isUnanswered(error)) return undefined;
      const path = `/api/customer/sessions?stationId=${station.id}&limit=1`;
      const [latest] = (await insist(() => request(api(driver.token), "GET", path))).items;
      const isNew = latest?.funding === "prepayment" && !orders.some(({ id }) => id === latest.id);
      return isNew && Object.assign(orders.findLast(({ key }) => key === latest.key) ?? order, { id: latest.id });
    }
  }
  return until(() => `an order at ${name} is taken (${refusal?.message})`, attempt, 500);
}

/** A claim or a change of the deposit, tried once. Says whether it was confirmed, and the sums must be right either way. */
export async function runErrand(api, { driver, station }, { errand, errandAmount: amount }) {
  try {
    if (errand === "claim" || errand === "ownerClaim") {
      await claim(api((errand === "claim" ? driver : station.owner).token));
      return true;
    }
    const change = { name: errand === "topUp" ? "DepositToppedUp" : "DepositWithdrawn", amount, errand };
    driver.depositChanges.push(change);
    await (errand === "topUp" ? topUpDeposit : withdrawDeposit)(api(driver.token), driver.account, { amount });
    change.isConfirmed = true;
    return true;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return false;
  }
}
