import type { RateUnit } from "../../domain/power/profile.ts";
import { readUnits } from "../../ocpp/charging-profiles.ts";
import type { Setting } from "../../ocpp/features.ts";
import { integer } from "../../ocpp/lenient.ts";
import { StationQueues } from "../../ocpp/station-queues.ts";
import { Problem } from "../../platform/problem.ts";
import type { Target } from "../commands/command.ts";
import { send } from "../commands/send.ts";

/** Each job passes its error to its caller. */
const queues = new StationQueues(() => {});

/** A change takes several calls, which must not interleave with those of another change. */
export function queueForStation<Result>({ station }: Target, job: () => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => queues.run(station.id, () => job().then(resolve, reject)));
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Problem && codes.includes(error.code);
}

async function readSetting(target: Target, setting: Setting): Promise<unknown> {
  const { read, readValue } = target.protocol.configuration;
  const answer = await send(target, read(setting)).catch((error: unknown) => {
    if (!hasCode(error, "rejected", "unsupported")) throw error;
  });
  return answer && readValue(answer.payload, setting);
}

/** The most periods that the charger takes in one schedule. With fewer than two there could be no plan at all. */
export async function findMaxPeriods(target: Target): Promise<number> {
  return Math.max(2, integer(await readSetting(target, target.protocol.smartCharging.maxPeriods)) || Infinity);
}

/** Sends in the requested unit unless the charger takes only the other. One that does not say is tried with both. */
export async function inAcceptedUnit<Result>(
  target: Target,
  requested: RateUnit,
  attempt: (unit: RateUnit) => Promise<Result>,
): Promise<Result> {
  const accepted = readUnits(await readSetting(target, target.protocol.smartCharging.rateUnits));
  if (accepted[0]) return attempt(accepted.includes(requested) ? requested : accepted[0]);
  return attempt(requested).catch((error: unknown) => {
    if (!hasCode(error, "rejected")) throw error;
    return attempt(requested === "W" ? "A" : "W");
  });
}
