import type { Activity } from "../charger-message.ts";
import type { Tariff, Usage } from "../tariff.ts";

/** What is known of a session apart from its charger's messages. */
export interface MeteringContext {
  /** When the session was paid for. Nothing before it is billed. */
  authorizedAtMs: number;
  ratedPowerW: number;
  /** The station's IANA zone, for timestamps that carry none. */
  timeZone: string;
  tariff: Tariff;
}

export interface Doubt {
  code: "jumpBeyondRatedPower" | "registerFell" | "contradictsPower" | "missingRegister" | "missingStop";
  /** One sentence for the operator and the driver, with the figures. */
  detail: string;
}

/** A point of the session's energy curve. */
export interface Reading {
  atMs: number;
  /** Since the session began. */
  energyWh: number;
  powerW?: number;
}

/** What a session's messages prove so far. */
export interface Metered {
  /** The bill, or with doubts the proposal. Its time ends at the last evidence. */
  usage: Usage;
  /** Whether the charger has sent its stop. */
  ended: boolean;
  /** Empty for a session that can be settled as it is. */
  doubts: Doubt[];
  startedAtMs: number;
  /** What the charger's clock showed at the start, possible or not. */
  startStampedAtMs?: number;
  lastEvidenceAtMs: number;
  activity: Activity;
  /** The present power, reported or derived from the last readings. Absent until something shows it. */
  powerW?: number;
  /** The observed gap between the latest samples. Absent until there are some. */
  sampleIntervalSeconds?: number;
  stateOfChargePercent?: number;
  /** The meter's own register at the start and at the last trusted reading, in whole Wh. */
  openingRegisterWh?: number;
  latestRegisterWh?: number;
  readings: Reading[];
}
