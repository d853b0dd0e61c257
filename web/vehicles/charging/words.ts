import type { ChargingView } from "../../../backend/sdk/index.ts";
import { kwh } from "../../format/quantities.ts";
import type { Look } from "../../ui/badge.tsx";

export type Plan = NonNullable<ChargingView["plan"]>;

export const STATE_LOOKS: Record<ChargingView["state"], Look> = {
  unplugged: ["neutral", "Not plugged in"],
  pluggedIn: ["neutral", "Plugged in"],
  starting: ["info", "Starting"],
  waitingForStateOfCharge: ["info", "Planning"],
  waitingForPrice: ["info", "Waiting"],
  waitingForPower: ["info", "Waiting"],
  chargingToMinimum: ["good", "Charging"],
  chargingToPlan: ["good", "Charging"],
  chargingNow: ["good", "Charging now"],
  charging: ["good", "Charging"],
  notDrawing: ["warn", "Not charging"],
  stopping: ["info", "Finishing"],
};

export function isOutOfReach({ charger, session }: ChargingView): boolean {
  return charger?.online === false && session?.endedAt === null;
}

function isCheaperOnResuming({ plan, now }: ChargingView): boolean {
  const priceAt = (moment: string): bigint => BigInt(plan?.prices.findLast(({ from }) => from <= moment)?.perKwh ?? 0);
  return priceAt(plan?.resumesAt ?? now) < priceAt(now);
}

/** Why it is charging or not, and what comes next. */
export function explain(charging: ChargingView, time: (moment: string) => string): string {
  const { state, plan } = charging;
  if (isOutOfReach(charging))
    return "The charger is out of reach, so these figures may be old. To stop, end the charge at the car and unplug.";
  const resumes = plan?.resumesAt ? ` Charging starts at ${time(plan.resumesAt)}.` : "";
  const sentences: Record<ChargingView["state"], string> = {
    unplugged: "Plug it in, and the charger will recognise it.",
    pluggedIn: "It is plugged in, with no session under way.",
    starting: "The charger has been asked to start.",
    waitingForStateOfCharge: "Waiting up to two minutes to learn how full it is. Failing that, it charges at once.",
    waitingForPrice: `Waiting for ${isCheaperOnResuming(charging) ? "the off-peak price" : "the site's cheapest hours, at no extra cost to you"}.${resumes}`,
    waitingForPower: `Waiting for its turn, as the power here is limited.${resumes}`,
    chargingToMinimum: `Charging at once to your minimum of ${plan?.minimumPercent}%, whatever the price.`,
    chargingToPlan: plan?.shortfall
      ? "Charging, to get as near to the target as it can."
      : `Charging by the plan, ${plan?.unbroken ? "with no pause, as it could not resume" : "at the lowest price that meets your deadline"}.`,
    chargingNow: "Charging now, whatever the price. The plan is on hold.",
    charging: "Charging at once, with no plan.",
    notDrawing: "The charger offers power, but the vehicle takes none. Check its own limit and timer.",
    stopping: "The session is ending.",
  };
  return sentences[state];
}

export function shortfallWords({ cause, missingWh }: NonNullable<Plan["shortfall"]>): [string, string] {
  const late = `It will be ${kwh(missingWh)} short by then, and go on charging afterwards.`;
  if (cause === "budget")
    return ["The money will not reach the target", `What this session may spend leaves it ${kwh(missingWh)} short.`];
  if (cause === "pause")
    return [
      "A limit here will pause it",
      `As it cannot resume, it will be ${kwh(missingWh)} short. Plug it in again after the pause.`,
    ];
  const why = cause === "deadline" ? "There is too little time." : "Other vehicles need this site's power too.";
  return ["The deadline cannot be met", `${why} ${late}`];
}

export const EARLY_ENDS: Record<string, string> = {
  unplugged: "The vehicle was unplugged, or the charge was stopped at the charger.",
  vehicle: "The vehicle stopped taking energy.",
  driver: "You stopped the charge.",
  owner: "The station's owner stopped the charge.",
  operator: "The operator stopped the charge.",
  budget: "The session had spent all that it may.",
  expiry: "The session was about to expire.",
  funding: "Its payment did not go through.",
  missingStop: "The charger lost the session.",
};
