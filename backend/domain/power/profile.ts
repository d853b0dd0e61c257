export const PURPOSES = ["external", "stationMax", "default", "session"] as const;
export const KINDS = ["absolute", "relative", "daily", "weekly"] as const;

export type RateUnit = "W" | "A";

/** A charging profile, in the same words for every OCPP version. */
export interface Profile {
  id: number;
  /** 0 for the whole station or, in a default, for each of its connectors. */
  connectorId: number;
  purpose: (typeof PURPOSES)[number];
  stackLevel: number;
  kind: (typeof KINDS)[number];
  transactionId?: string;
  /** Without it, or in a relative profile, the periods count from the start of the session. */
  startMs?: number;
  durationSeconds?: number;
  validFromMs?: number;
  validToMs?: number;
  unit: RateUnit;
  minRate?: number;
  periods: { startSeconds: number; limit: number; phases?: number; phaseToUse?: number }[];
}

/** A missing field matches anything. */
export type ProfileFilter = Partial<Pick<Profile, "id" | "connectorId" | "purpose" | "stackLevel">>;

/** The figures for converting amperes to watts. The voltage is from phase to neutral. */
export interface Supply {
  phases: number;
  voltageV: number;
}

export const DEFAULT_SUPPLY: Supply = { phases: 3, voltageV: 230 };

export function toWatts(limit: number, unit: RateUnit, { phases, voltageV }: Supply): number {
  return Math.floor((unit === "W" ? limit : limit * phases * voltageV) + 1e-6);
}

/** Rounds down, to whole watts or to the tenth of an ampere that OCPP allows. */
export function fromWatts(powerW: number, unit: RateUnit, { phases, voltageV }: Supply): number {
  return unit === "W" ? Math.floor(powerW) : Math.floor((powerW * 10) / (phases * voltageV)) / 10;
}

/** As in OCPP, an id overrides the rest of the filter, and what was set from outside cannot be cleared. */
export function isCleared(profile: Profile, { id, ...rest }: ProfileFilter): boolean {
  if (profile.purpose === "external") return false;
  if (id !== undefined) return profile.id === id;
  return (["connectorId", "purpose", "stackLevel"] as const).every(
    (key) => (rest[key] ?? profile[key]) === profile[key],
  );
}

/** Whether both have the same priority. OCPP 1.6 then replaces the older, and 2.x refuses the newer. */
export function collide(a: Profile, b: Profile): boolean {
  return a.connectorId === b.connectorId && a.purpose === b.purpose && a.stackLevel === b.stackLevel;
}

/** Why the profile is invalid, or undefined if it is valid. */
export function findProfileFault(profile: Profile): string | undefined {
  const { purpose, connectorId, kind, periods, validFromMs = -Infinity, validToMs = Infinity } = profile;
  if (purpose === "external") return "External constraints are set by a grid operator, not by a central system";
  if (purpose === "stationMax" && connectorId !== 0) return "A station's maximum belongs on connector 0";
  if (purpose === "stationMax" && kind === "relative") return "A station's maximum cannot be Relative";
  if (purpose === "session" && connectorId === 0) return "A TxProfile needs a connector above 0";
  if (purpose !== "session" && profile.transactionId !== undefined) return "Only a TxProfile has a transactionId";
  if ((kind === "daily" || kind === "weekly") && profile.startMs === undefined) {
    return "A Recurring profile needs a startSchedule";
  }
  if (validToMs <= validFromMs) return "validTo must be after validFrom";
  if (periods[0]?.startSeconds !== 0) return "The first period must have startPeriod 0";
  const isRising = periods.every(({ startSeconds }, at) => startSeconds > (periods[at - 1]?.startSeconds ?? -1));
  if (!isRising) return "Each period must start after the one before";
  return periods.some(({ limit }) => limit < 0) ? "A limit cannot be below 0" : undefined;
}
