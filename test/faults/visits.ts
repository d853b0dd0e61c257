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
import { seededRandom } from "./random.ts";
import { truePrice } from "./true-price.ts";
import { insist, isUnanswered, until } from "./wait.ts";

const KINDS = [
  ...["prepaid", "prepaid", "prepaid", "driverStop", "cutOff", "overrun", "changeOfMind"],
  ...["card", "card", "card", "cardStop", "driverStopOfCard"],
];
/** The backend stops a charge this long before its money would run out. */
const CUT_OFF_LEAD_SECONDS = 20;

/** What each session is to be, whichever outlet is free for it. */
export function planVisits(seed, count) {
  const random = seededRandom(seed, "visits");
  return random.deal(KINDS, count).map((kind) => {
    const durationSeconds = kind === "prepaid" || kind === "card" ? random.between(1500, 5000) / 1000 : 9;
    const whPerSecond = random.between(RATED_POWER_W / 4, RATED_POWER_W) / 3600;
    const paidSeconds = { cutOff: CUT_OFF_LEAD_SECONDS + random.between(2, 4), overrun: 1 }[kind] ?? 360;
    return {
      ...{ kind, paidSeconds, whPerSecond, stopAfterMs: random.between(0, 3000) },
      vehicle: { energyWh: Math.floor(whPerSecond * durationSeconds), durationSeconds },
      errand: random.chance(0.15) && random.pick(["claim", "ownerClaim", "topUp", "withdraw"]),
      errandAmount: BigInt(random.between(1, 2 ** 30)) * 10n ** 9n,
    };
  });
}

/** One driver's stay at an outlet, until its charger has reported the end or the order has been called off. */
export async function visit(api, outlet, plan) {
  const { station, connectorId, driver, card, name } = outlet;
  const { charger, line } = station;
  const earlier = line.logbook.charges.length;
  const findCharge = () =>
    line.logbook.charges.slice(earlier).find((charge) => charge.connectorId === connectorId && charge.isAccepted);
  const asDriver = (call, ...args) => insist(() => call(api(driver.token), ...args));

  await until(`${name} is free`, () => !charger.isCharging(connectorId));
  await charger.plugIn(connectorId, plan.vehicle);
  const order = /card/i.test(plan.kind) ? undefined : await placeOrder(api, outlet, plan);
  if (!order && !(await charger.tap(connectorId, card))) throw new Error(`a sound card was refused at ${name}`);
  if (plan.kind === "changeOfMind") {
    order.isCalledOff = true;
    await asDriver(stopSession, order.id);
  }

  for (let looks = 1; !findCharge(); looks++) {
    await sleep(50);
    if (looks % 40 === 0 && (await asDriver(getSession, order.id)).status === "cancelled" && !findCharge()) return;
  }
  const charge = Object.assign(findCharge(), { plan, order });
  await sleep(plan.stopAfterMs);
  if (plan.kind === "cardStop" && charger.isCharging(connectorId)) await charger.tap(connectorId, card);
  if (plan.kind.startsWith("driverStop")) {
    const { items } = await asDriver(request, "GET", `/api/customer/sessions?stationId=${station.id}&limit=1`);
    await asDriver(stopSession, items[0].id);
  }
  await until(`the end of a charge at ${name}`, () => charge.stop);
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
      const wish = { stationId: station.id, connectorId, prepayment };
      const { id } = await startSession(api(), { ...driver.account, signTypedData }, wish);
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

/** A claim or a change of the deposit, tried once. The sums must come out right whether or not it went through. */
export async function runErrand(api, { driver, station }, { errand, errandAmount: amount }) {
  try {
    if (errand === "claim") return await claim(api(driver.token));
    if (errand === "ownerClaim") return await claim(api(station.owner.token));
    const change = { name: errand === "topUp" ? "DepositToppedUp" : "DepositWithdrawn", amount };
    driver.depositChanges.push(change);
    await (errand === "topUp" ? topUpDeposit : withdrawDeposit)(api(driver.token), driver.account, { amount });
    change.isConfirmed = true;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
  }
}
