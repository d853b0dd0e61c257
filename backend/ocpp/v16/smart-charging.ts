import type { OCPP16 } from "typed-ocpp";
import type { Profile, ProfileFilter } from "../../domain/power/profile.ts";
import { readSchedule, type Schedule, writeSchedule, writeTerms } from "../charging-profiles.ts";
import type { Setting } from "../features.ts";
import { type Fields, fields, integer, present } from "../lenient.ts";
import type { Call } from "../requests.ts";

const PURPOSES: Partial<Record<Profile["purpose"], string>> = {
  stationMax: "ChargePointMaxProfile",
  default: "TxDefaultProfile",
  session: "TxProfile",
};

export const rateUnits: Setting = { name: "ChargingScheduleAllowedChargingRateUnit" };
export const maxPeriods: Setting = { name: "ChargingScheduleMaxPeriods" };
export const canClearAll = true;

export function writeProfile(profile: Profile): Fields {
  return present({
    chargingProfileId: profile.id,
    transactionId: integer(profile.transactionId),
    chargingProfilePurpose: PURPOSES[profile.purpose],
    ...writeTerms(profile),
    chargingSchedule: writeSchedule(profile),
  });
}

export function setProfile(profile: Profile): Call {
  const payload = { connectorId: profile.connectorId, csChargingProfiles: writeProfile(profile) };
  return { action: "SetChargingProfile", payload };
}

export function clearProfiles({ purpose, ...rest }: ProfileFilter): Call {
  const payload = present({ ...rest, chargingProfilePurpose: purpose && PURPOSES[purpose] });
  return { action: "ClearChargingProfile", payload };
}

export function getComposite(connectorId: number, duration: number): Call {
  return {
    action: "GetCompositeSchedule",
    payload: { connectorId, duration } satisfies OCPP16.GetCompositeScheduleRequest,
  };
}

export function readComposite({ chargingSchedule, scheduleStart }: Fields): Schedule | undefined {
  return readSchedule({ ...fields(chargingSchedule), scheduleStart });
}
