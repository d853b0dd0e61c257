import type { Profile, ProfileFilter, RateUnit } from "../domain/power/profile.ts";
import { choice, type Fields, fields, integer, list, present, text } from "./lenient.ts";

/* What all versions say alike of charging profiles. The readers take the names of either family. */

const PURPOSES = {
  chargingstationexternalconstraints: "external",
  chargepointmaxprofile: "stationMax",
  chargingstationmaxprofile: "stationMax",
  txdefaultprofile: "default",
  txprofile: "session",
} as const;

const UNITS = { w: "W", power: "W", a: "A", current: "A" } as const;

const KIND_FIELDS = {
  absolute: { chargingProfileKind: "Absolute" },
  relative: { chargingProfileKind: "Relative" },
  daily: { chargingProfileKind: "Recurring", recurrencyKind: "Daily" },
  weekly: { chargingProfileKind: "Recurring", recurrencyKind: "Weekly" },
} as const;

export type Schedule = Pick<Profile, "startMs" | "durationSeconds" | "unit" | "minRate" | "periods">;

function decimal(value: unknown): number | undefined {
  const number = Number(text(value));
  return Number.isFinite(number) ? number : undefined;
}

function readTimeMs(value: unknown): number | undefined {
  return decimal(Date.parse(text(value) ?? ""));
}

function writeTime(atMs: number | undefined): string | undefined {
  return atMs === undefined ? undefined : new Date(atMs).toISOString().replace(".000Z", "Z");
}

/** From a list such as `Current,Power` or `A,W`. */
export function readUnits(value: unknown): RateUnit[] {
  return (text(value) ?? "").split(",").flatMap((word) => choice(word, UNITS) ?? []);
}

export function readSchedule(schedule: Fields): Schedule | undefined {
  const unit = choice(schedule.chargingRateUnit, UNITS);
  const periods = list(schedule.chargingSchedulePeriod).flatMap((period) => {
    const [startSeconds, limit] = [integer(period.startPeriod), decimal(period.limit)];
    if (startSeconds === undefined || limit === undefined) return [];
    return present({
      startSeconds,
      limit,
      phases: integer(period.numberPhases),
      phaseToUse: integer(period.phaseToUse),
    });
  });
  const startMs = readTimeMs(schedule.startSchedule ?? schedule.scheduleStart);
  const rest = { durationSeconds: integer(schedule.duration), minRate: decimal(schedule.minChargingRate) };
  return unit && present({ startMs, unit, periods, ...rest });
}

/** Of several schedules for the vehicle to choose from, the first is read. */
export function readProfile(profile: Fields, connector: unknown): Profile | undefined {
  const [id, connectorId] = [integer(profile.chargingProfileId ?? profile.id), integer(connector)];
  const purpose = choice(profile.chargingProfilePurpose, PURPOSES);
  const recurring = choice(profile.recurrencyKind, { daily: "daily", weekly: "weekly" } as const);
  const kind = choice(profile.chargingProfileKind, { absolute: "absolute", relative: "relative", recurring } as const);
  const schedule = readSchedule(fields(profile.chargingSchedule));
  if (id === undefined || connectorId === undefined || !purpose || !kind || !schedule) return undefined;
  return present({
    id,
    connectorId,
    purpose,
    kind,
    ...schedule,
    stackLevel: integer(profile.stackLevel) ?? 0,
    transactionId: text(profile.transactionId),
    validFromMs: readTimeMs(profile.validFrom),
    validToMs: readTimeMs(profile.validTo),
  });
}

/** From the payload of a `SetChargingProfile`. */
export function readProfileRequest(payload: Fields): Profile | undefined {
  return readProfile(
    fields(payload.csChargingProfiles ?? payload.chargingProfile),
    payload.connectorId ?? payload.evseId,
  );
}

export function readFilter(criteria: Fields): ProfileFilter {
  return {
    id: integer(criteria.id),
    connectorId: integer(criteria.connectorId ?? criteria.evseId),
    purpose: choice(criteria.chargingProfilePurpose, PURPOSES),
    stackLevel: integer(criteria.stackLevel),
  };
}

export function writeSchedule({ startMs, durationSeconds, unit, minRate, periods }: Schedule): Fields {
  return present({
    startSchedule: writeTime(startMs),
    duration: durationSeconds,
    chargingRateUnit: unit,
    minChargingRate: minRate,
    chargingSchedulePeriod: periods.map(({ startSeconds, limit, phases, phaseToUse }) =>
      present({ startPeriod: startSeconds, limit, numberPhases: phases, phaseToUse }),
    ),
  });
}

export function writeTerms({ stackLevel, kind, validFromMs, validToMs }: Profile): Fields {
  return present({
    stackLevel,
    ...KIND_FIELDS[kind],
    validFrom: writeTime(validFromMs),
    validTo: writeTime(validToMs),
  });
}
