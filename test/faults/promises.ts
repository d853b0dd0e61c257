import { truePrice } from "./true-price.ts";

export const CALLED_OFF = "refunded in full: the driver called it off";
export const CAPPED = "of the settled: capped at the prepayment";
export const ERRANDS = {
  claim: "claims paid to drivers",
  ownerClaim: "claims paid to owners",
  topUp: "top-ups",
  withdraw: "withdrawals",
};

/** A run in which one of these never happened has not checked what it says that it checks. */
export const PROMISED = [
  ...["ran to its end", "stopped by the driver", "cut off"].map((ending) => `settled, prepaid: ${ending}`),
  ...["ran to its end", "stopped by the driver", "stopped by the card"].map((ending) => `settled, by card: ${ending}`),
  CAPPED,
  CALLED_OFF,
  ...Object.values(ERRANDS),
];

export const energyOf = ({ start, stop }) => stop?.registerWh - start.registerWh;
export const secondsOf = ({ start, stop }) => Math.floor((stop?.atMs - start.atMs) / 1000);

/** How a charge that has ended is counted, once it is settled. */
export function outcomesOf({ tariff }, charge) {
  const { order } = charge;
  const isCapped = order && truePrice(tariff, energyOf(charge), secondsOf(charge)) > order.prepayment;
  return [`settled, ${order ? "prepaid" : "by card"}: ${howItEnded(charge)}`, ...(isCapped ? [CAPPED] : [])];
}

function howItEnded({ plan, stop: { reason } }) {
  if (reason === "EVDisconnected") return "ran to its end";
  if (reason === "Local") return "stopped by the card";
  return plan?.kind === "cutOff" || plan?.kind === "overrun" ? "cut off" : "stopped by the driver";
}

/** `happened` has the names of the outcomes and faults that were counted. */
export function judgePromises(promised, happened, verdict) {
  for (const name of promised) if (!happened.has(name)) verdict.fail(`promised, and never happened: ${name}`);
}
