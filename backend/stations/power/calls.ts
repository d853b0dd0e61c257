import type { RateUnit } from "../../domain/power/profile.ts";
import { readUnits } from "../../ocpp/charging-profiles.ts";
import type { Setting, SmartCharging } from "../../ocpp/features.ts";
import { integer } from "../../ocpp/lenient.ts";
import { StationQueues } from "../../ocpp/station-queues.ts";
import { configuration as configuration2 } from "../../ocpp/v2/configuration.ts";
import * as v2 from "../../ocpp/v2/smart-charging.ts";
import { configuration as configuration16 } from "../../ocpp/v16/configuration.ts";
import * as v16 from "../../ocpp/v16/smart-charging.ts";
import { Problem } from "../../platform/problem.ts";
import type { Target } from "../commands/command.ts";
import { send } from "../commands/send.ts";

/** Each job hands its failure to its caller. */
const lanes = new StationQueues(() => {});

export function wording({ version }: Target): SmartCharging {
  return version === "1.6" ? v16 : v2;
}

/** A change takes several calls, which must not mingle with another's. */
export function queueForStation<Result>({ station }: Target, job: () => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => lanes.run(station.id, () => job().then(resolve, reject)));
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Problem && codes.includes(error.code);
}

async function readSetting(target: Target, setting: Setting): Promise<unknown> {
  const { read, readValue } = target.version === "1.6" ? configuration16 : configuration2;
  const answer = await send(target, read(setting)).catch((error: unknown) => {
    if (!hasCode(error, "rejected", "unsupported")) throw error;
  });
  return answer && readValue(answer.payload, setting);
}

/** The most periods that the charger takes in one schedule. With fewer than two there could be no plan at all. */
export async function findMaxPeriods(target: Target): Promise<number> {
  return Math.max(2, integer(await readSetting(target, wording(target).maxPeriods)) || Infinity);
}

/** Sends in the wished unit unless the charger takes only the other. One that does not say is tried with both. */
export async function inAcceptedUnit<Result>(
  target: Target,
  wished: RateUnit,
  attempt: (unit: RateUnit) => Promise<Result>,
): Promise<Result> {
  const accepted = readUnits(await readSetting(target, wording(target).rateUnits));
  if (accepted[0]) return attempt(accepted.includes(wished) ? wished : accepted[0]);
  return attempt(wished).catch((error: unknown) => {
    if (!hasCode(error, "rejected")) throw error;
    return attempt(wished === "W" ? "A" : "W");
  });
}
