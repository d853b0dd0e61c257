import { zeroHash } from "viem";
import { readSessionKey } from "../../backend/contract/ids.ts";
import { SESSION_CAP } from "./fleet.ts";
import { energyOf, outcomesOf, secondsOf } from "./promises.ts";
import { truePrice } from "./true-price.ts";

const START_WITHIN_MS = 5 * 60_000;

/**
 * Pairs each charge in the chargers' logbooks with one settlement on the chain, and accounts for whatever is left on
 * either side. Returns what each settled charge should have cost.
 */
export function judgeSessions({ outlets }, events, verdict) {
  const named = (wanted) => events.filter(({ name }) => name === wanted).map(({ args }) => args);
  const escrows = new Map(named("SessionStarted").map((args) => [args.sessionId, args]));
  const skipped = new Set(named("StartSkipped").map(({ sessionId }) => sessionId));
  const unexplained = new Set(named("SessionSettled"));
  const endings = Map.groupBy([...unexplained, ...named("SessionReclaimed")], ({ sessionId }) => sessionId);
  for (const key of new Set([...escrows.keys(), ...endings.keys()])) {
    const times = endings.get(key)?.length ?? 0;
    if (times !== 1) verdict.fail(`session ${key} ended ${times} times on the chain`);
  }

  const payments = [];
  for (const outlet of outlets) {
    const { station, driver, connectorId, orders, name } = outlet;
    const charges = station.line.logbook.charges.filter((charge) => charge.connectorId === connectorId);
    const here = [...unexplained].filter((it) => it.stationId === station.key && it.driver === driver.account.address);

    for (const charge of charges) {
      if (!charge.isAccepted) {
        judgeRefusal(outlet, charge, charges, verdict);
        continue;
      }
      const settlement = here.find((it) => unexplained.has(it) && isSettlementOf(charge, it));
      unexplained.delete(settlement);
      if (settlement) payments.push({ outlet, cost: judgeBill(outlet, charge, settlement, verdict) });
      else
        verdict.fail(
          `${name}: no settlement has the ${energyOf(charge)} Wh and ${secondsOf(charge)} s of ${charge.id}`,
        );
    }

    for (const order of orders.filter((order) => order.id && !charges.some((charge) => charge.order === order))) {
      const escrow = escrows.get(order.key);
      const isEscrowed = escrow?.stationId === station.key && escrow.prepayment === order.prepayment;
      const refund = isEscrowed && here.find((it) => it.sessionId === order.key && it.evidenceHash === zeroHash);
      unexplained.delete(refund);
      const cause = refund?.bill?.refund === order.prepayment && whyRefunded(outlet, order, events);
      if (cause) verdict.count(`refunded in full: ${cause}`);
      else if (!isEscrowed && skipped.has(order.key)) verdict.count("nothing paid: the contract skipped the order");
      else verdict.fail(`${name}: order ${order.key} was taken, and has neither a charge nor a refund with a cause`);
    }
  }
  for (const { sessionId, usage } of unexplained)
    verdict.fail(`session ${sessionId} settled for ${usage.energyWh} Wh, and no charger has such a charge`);
  return payments;
}

function isSettlementOf(charge, { sessionId, usage }) {
  const isSamePurse = charge.order ? sessionId === charge.order.key : readSessionKey(sessionId).isDeposit;
  return isSamePurse && usage.energyWh === energyOf(charge) && usage.chargingSeconds === secondsOf(charge);
}

function judgeBill({ station, name }, charge, { sessionId, bill, stationOwner }, verdict) {
  const { order } = charge;
  const price = truePrice(station.tariff, energyOf(charge), secondsOf(charge));
  const limit = order?.prepayment ?? SESSION_CAP;
  const cost = price < limit ? price : limit;
  const due = { cost, refund: order ? limit - cost : 0n, shortfall: price - cost };
  for (const [figure, amount] of Object.entries(due)) {
    if (bill[figure] !== amount)
      verdict.fail(`${name}: ${sessionId} has a ${figure} of ${bill[figure]}, not ${amount}`);
  }
  if (stationOwner !== station.owner.account.address) verdict.fail(`${name}: ${sessionId} paid ${stationOwner}`);

  for (const outcome of outcomesOf(station, charge)) verdict.count(outcome);
  return cost;
}

/** A remote start whose answer was lost is sent again, and a charger that has finished by then obeys it twice. */
function judgeRefusal({ name }, charge, charges, verdict) {
  const isSecond = charges.some((other) => other.isAccepted && other.order && other.token === charge.token);
  if (isSecond) verdict.count("refused: a second charge on one order");
  else verdict.fail(`${name}: transaction ${charge.id} was refused for no cause, after ${energyOf(charge)} Wh`);
}

function whyRefunded({ station, connectorId }, { key, atMs, isCalledOff }, events) {
  if (isCalledOff) return "the driver called it off";
  const refundedAtMs = events.findLast(
    ({ name, args }) => name === "SessionSettled" && args.sessionId === key,
  ).blockTimeMs;
  const isItsOwn = (it) => it.connectorId === connectorId && it.atMs >= atMs && it.atMs <= refundedAtMs + 1000;
  if (station.line.logbook.rejections.some(isItsOwn)) return "the charger was busy";
  return refundedAtMs - atMs >= START_WITHIN_MS - 1000 && "no start within five minutes";
}
