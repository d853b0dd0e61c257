import * as fc from "fast-check";

export const HOUR_MS = 3_600_000;

/** Sets of sound profiles for two connectors, whose every change falls on a whole hour from `originMs`. */
export function profileSets(originMs) {
  const time = fc.integer({ min: -200, max: 40 }).map((hour) => originMs + hour * HOUR_MS);
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const places = [
    ["stationMax", 0],
    ["default", 0],
    ["default", 1],
    ["default", 2],
    ["session", 1],
  ];
  const draft = fc.record({
    place: fc.constantFrom(...places),
    stackLevel: fc.nat(2),
    kind: fc.constantFrom("absolute", "relative", "daily", "weekly"),
    startMs: time,
    durationSeconds: maybe(fc.integer({ min: 1, max: 40 }).map((hours) => hours * 3600)),
    validFromMs: maybe(time),
    validHours: maybe(fc.integer({ min: 1, max: 60 })),
    steps: fc.array(fc.tuple(fc.integer({ min: 1, max: 12 }), fc.nat(6)), { minLength: 1, maxLength: 4 }),
    unit: fc.constantFrom("W", "A"),
  });
  return fc.uniqueArray(draft, { selector: (one) => `${one.place} ${one.stackLevel}`, maxLength: 6 }).map((drafts) =>
    drafts.map(({ place: [purpose, connectorId], validHours, steps, ...rest }, id) => ({
      ...rest,
      id,
      purpose,
      connectorId,
      kind: purpose === "stationMax" && rest.kind === "relative" ? "absolute" : rest.kind,
      validToMs: validHours && Math.max(originMs, rest.validFromMs ?? originMs) + validHours * HOUR_MS,
      periods: steps.map(([, level], index) => ({
        startSeconds: steps.slice(0, index).reduce((sum, [hours]) => sum + hours * 3600, 0),
        limit: level * (rest.unit === "W" ? 2000 : 4),
      })),
    })),
  );
}

/** A model that shares no code with ours: each profile is painted over the weaker ones. The session starts at hour 0. */
export function hourlyLimitsW(profiles, connectorId, originMs, hours) {
  const paint = (...places) => {
    const canvas = new Array(hours).fill(Infinity);
    const layers = places.flatMap((place) =>
      profiles
        .filter((one) => `${one.purpose} ${one.connectorId}` === place)
        .sort((a, b) => a.stackLevel - b.stackLevel),
    );
    for (const { kind, startMs, durationSeconds, validFromMs, validToMs, periods, unit } of layers) {
      const cycle = { daily: 24, weekly: 168 }[kind] ?? Infinity;
      let seconds = 0;
      for (let hour = kind === "relative" ? 0 : (startMs - originMs) / HOUR_MS; hour < hours; hour++) {
        const atMs = originMs + hour * HOUR_MS;
        const isOut = hour < 0 || atMs < validFromMs || atMs >= validToMs || seconds >= durationSeconds;
        const { limit } = periods.filter(({ startSeconds }) => startSeconds <= seconds).pop();
        if (!isOut) canvas[hour] = unit === "W" ? limit : limit * 690;
        seconds = seconds + 3600 === cycle * 3600 ? 0 : seconds + 3600;
      }
    }
    return canvas;
  };
  const own = paint("default 0", `default ${connectorId}`, `session ${connectorId}`);
  return paint("stationMax 0").map((mostW, hour) => Math.min(mostW, own[hour]));
}

/** The body of `set-charging-profile` in the words of OCPP 1.6, with periods of `[startSeconds, limit]`. */
export function profileRequest(connectorId, purpose, periods, { schedule, ...more } = {}) {
  const chargingSchedulePeriod = periods.map(([startPeriod, limit]) => ({ startPeriod, limit }));
  return {
    connectorId,
    csChargingProfiles: {
      chargingProfileId: 1,
      stackLevel: 0,
      chargingProfilePurpose: purpose,
      chargingProfileKind: "Relative",
      chargingSchedule: { chargingRateUnit: "W", chargingSchedulePeriod, ...schedule },
      ...more,
    },
  };
}
