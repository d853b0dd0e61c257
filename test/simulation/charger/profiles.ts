const WATTS_PER_AMPERE = 3 * 230;

/** The charging profiles that a charger holds, read with none of the product's code. */
export class Profiles {
  #byId = new Map();

  set(payload, nowMs) {
    const profile = payload.csChargingProfiles ?? payload.chargingProfile;
    const [schedule] = [profile.chargingSchedule].flat();
    const id = profile.chargingProfileId ?? profile.id;
    this.#byId.set(id, {
      id,
      connectorId: payload.connectorId ?? payload.evseId,
      purpose: profile.chargingProfilePurpose,
      stackLevel: profile.stackLevel,
      startMs: schedule.startSchedule ? Date.parse(schedule.startSchedule) : nowMs,
      validToMs: profile.validTo ? Date.parse(profile.validTo) : Infinity,
      schedule,
    });
  }

  clear(payload) {
    const {
      evseId,
      connectorId = evseId,
      chargingProfilePurpose,
      stackLevel,
    } = payload.chargingProfileCriteria ?? payload;
    const wanted = {
      id: payload.id ?? payload.chargingProfileId,
      connectorId,
      purpose: chargingProfilePurpose,
      stackLevel,
    };
    const given = Object.entries(wanted).filter(([, value]) => value !== undefined);
    const matches = [...this.#byId.values()].filter((profile) =>
      given.every(([name, value]) => profile[name] === value),
    );
    for (const { id } of matches) this.#byId.delete(id);
    return matches.length > 0;
  }

  endTransaction(connectorId) {
    this.clear({ connectorId, chargingProfilePurpose: "TxProfile" });
  }

  limitW(connectorId, nowMs) {
    if (this.#byId.size === 0) return Infinity;
    const limitOf = (purpose, onConnector) =>
      [...this.#byId.values()]
        .filter((profile) => purpose.test(profile.purpose) && profile.connectorId === onConnector)
        .sort((a, b) => b.stackLevel - a.stackLevel)
        .map((profile) => presentW(profile, nowMs))
        .find((limitW) => limitW !== undefined);
    const own = limitOf(/^TxProfile/, connectorId) ?? limitOf(/^TxDefault/, connectorId) ?? limitOf(/^TxDefault/, 0);
    return Math.min(own ?? Infinity, limitOf(/MaxProfile/, 0) ?? Infinity);
  }
}

function presentW({ startMs, validToMs, schedule }, nowMs) {
  const seconds = (nowMs - startMs) / 1000;
  if (nowMs >= validToMs || seconds >= (schedule.duration ?? Infinity)) return undefined;
  const period = schedule.chargingSchedulePeriod.findLast(({ startPeriod }) => startPeriod <= seconds);
  return period && period.limit * (schedule.chargingRateUnit === "A" ? WATTS_PER_AMPERE : 1);
}
