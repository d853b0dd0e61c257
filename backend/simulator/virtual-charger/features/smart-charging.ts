import {
  collide,
  DEFAULT_SUPPLY,
  findProfileFault,
  fromWatts,
  isCleared,
  type Profile,
} from "../../../domain/power/profile.ts";
import { combined, inWholeSeconds } from "../../../domain/power/schedule.ts";
import { readFilter, readProfileRequest, readUnits, writeSchedule } from "../../../ocpp/charging-profiles.ts";
import { type Fields, fields, integer } from "../../../ocpp/lenient.ts";
import { answer, type Device, type Feature, outletsAt } from "../device.ts";
import { isoTime } from "../dialect.ts";
import { type CommandReply, inBackground } from "../link.ts";

const LONGEST_COMPOSITE_SECONDS = 31 * 86_400;

export const smartCharging: Feature = (device) => {
  const { limiter, clock } = device;
  const change = (edit: (installed: readonly Profile[]) => Profile[]): CommandReply =>
    answer("Accepted", () => inBackground(limiter.changeProfiles(clock.nowMs(), edit)));
  return {
    SetChargingProfile(payload) {
      // The transaction that it names may have ended since the last tick.
      inBackground(limiter.catchUp(clock.nowMs()));
      const profile = readProfileRequest(payload);
      if (!profile || !accepts(device, profile)) return answer("Rejected");
      if (device.quirks.includes("ignoresLimits")) return answer("Accepted");
      return change((installed) => [
        ...installed.filter((one) => one.id !== profile.id && !collide(one, profile)),
        profile,
      ]);
    },
    ClearChargingProfile(payload) {
      const filter = readFilter({
        id: payload.chargingProfileId,
        ...payload,
        ...fields(payload.chargingProfileCriteria),
      });
      if (!limiter.profiles.some((one) => isCleared(one, filter))) return answer("Unknown");
      return change((installed) => installed.filter((one) => !isCleared(one, filter)));
    },
    GetCompositeSchedule: (payload) => composite(device, payload),
  };
};

function accepts(device: Device, profile: Profile): boolean {
  const { dialect, limiter } = device;
  const [outlet] = outletsAt(device, profile.connectorId);
  if (!outlet || findProfileFault(profile)) return false;
  const collides = limiter.profiles.some((one) => one.id !== profile.id && collide(one, profile));
  if (collides && !dialect.replacesCollidingProfile) return false;
  if (profile.purpose !== "session") return true;
  if (!outlet.transaction) return false;
  const { transactionId } = profile;
  return transactionId === undefined
    ? !dialect.sessionProfileNeedsTransactionId
    : transactionId === outlet.transaction.id;
}

function composite(device: Device, payload: Fields): CommandReply {
  const connectorId = integer(payload.connectorId ?? payload.evseId) ?? 0;
  const duration = Math.min(integer(payload.duration) ?? 0, LONGEST_COMPOSITE_SECONDS);
  const outlets = outletsAt(device, connectorId);
  if (outlets.length === 0 || duration <= 0) return answer("Rejected");

  const [unit = "W"] = readUnits(payload.chargingRateUnit);
  const nowMs = device.clock.nowMs();
  const startMs = nowMs - (nowMs % 1000);
  const [whole = [], ...each] = [0, ...outlets.map((one) => one.connectorId)].map((id) =>
    device.limiter.schedule(id, nowMs, startMs + duration * 1000),
  );
  const [first, ...later] = combined(whole, each, device.ratedPowerW);
  const periods = inWholeSeconds([{ fromMs: startMs, powerW: first?.powerW ?? 0 }, ...later]).map(
    ({ fromMs, powerW }) => ({
      startSeconds: (fromMs - startMs) / 1000,
      limit: fromWatts(powerW, unit, DEFAULT_SUPPLY),
    }),
  );
  const schedule = writeSchedule({ unit, periods, durationSeconds: duration });
  return { result: { status: "Accepted", ...device.dialect.compositeAnswer(connectorId, isoTime(startMs), schedule) } };
}
