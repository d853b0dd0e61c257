import type { OCPP20 } from "typed-ocpp";
import type { Profile, ProfileFilter } from "../../domain/power/profile.ts";
import { readProfile, readSchedule, type Schedule, writeSchedule, writeTerms } from "../charging-profiles.ts";
import type { Setting } from "../features.ts";
import { type Fields, fields, list, present } from "../lenient.ts";
import { newRequestId } from "../reports.ts";
import type { Call } from "../requests.ts";

const PURPOSES = {
  external: "ChargingStationExternalConstraints",
  stationMax: "ChargingStationMaxProfile",
  default: "TxDefaultProfile",
  session: "TxProfile",
} as const;

export const rateUnits: Setting = { component: "SmartChargingCtrlr", name: "RateUnit" };
export const maxPeriods: Setting = { component: "SmartChargingCtrlr", name: "PeriodsPerSchedule" };
export const canClearAll = false;

export function writeProfile(profile: Profile): Fields {
  const { id, transactionId, purpose } = profile;
  const chargingSchedule = [{ id, ...writeSchedule(profile) }];
  return present({
    id,
    transactionId,
    chargingProfilePurpose: PURPOSES[purpose],
    ...writeTerms(profile),
    chargingSchedule,
  });
}

export function setProfile(profile: Profile): Call {
  return {
    action: "SetChargingProfile",
    payload: { evseId: profile.connectorId, chargingProfile: writeProfile(profile) },
  };
}

export function clearProfiles({ id, connectorId, purpose, stackLevel }: ProfileFilter): Call {
  const criteria = present({ evseId: connectorId, chargingProfilePurpose: purpose && PURPOSES[purpose], stackLevel });
  const payload: OCPP20.ClearChargingProfileRequest =
    id === undefined ? { chargingProfileCriteria: criteria } : { chargingProfileId: id };
  return { action: "ClearChargingProfile", payload };
}

/** A request needs a criterion, and every profile has one of these sources. */
function getProfiles(): Call {
  const requestId = newRequestId();
  const payload: OCPP20.GetChargingProfilesRequest = {
    requestId,
    chargingProfile: { chargingLimitSource: ["CSO", "EMS", "SO", "Other"] },
  };
  return { action: "GetChargingProfiles", payload, reportId: requestId };
}

function readProfiles(report: Fields[]): Profile[] {
  return report.flatMap((part) => list(part.chargingProfile).flatMap((one) => readProfile(one, part.evseId) ?? []));
}

export const profileReport = { request: getProfiles, read: readProfiles };

export function getComposite(evseId: number, duration: number): Call {
  return { action: "GetCompositeSchedule", payload: { evseId, duration } satisfies OCPP20.GetCompositeScheduleRequest };
}

export function readComposite({ schedule }: Fields): Schedule | undefined {
  return readSchedule(fields(schedule));
}
