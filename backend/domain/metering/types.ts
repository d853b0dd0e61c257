import type { Tariff, Usage } from "../pricing/tariff.ts";
import type { Activity } from "./charger-message.ts";

/** What is known of a session apart from its charger's messages. */
export interface MeteringContext {
  /** When the session was paid for. Nothing before it is billed. */
  authorizedAtMs: number;
  ratedPowerW: number;
  /** The station's IANA zone, for timestamps that carry none. */
  timeZone: string;
  tariff: Tariff;
  /** When our own limit was zero, in order. That time is free, whatever status the charger gave it. */
  pauses?: readonly Pause[];
}

export interface Pause {
  fromMs: number;
  toMs: number;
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

/** What the reported power amounts to, and how far the register rose in the spans with a report at both ends. */
export type PowerSums = Record<"leastWh" | "mostWh" | "meanWh" | "registerWh", number>;

/** All that an ordinary next reading needs of a session's past. Plain JSON, of a size that does not grow. */
export interface Tally {
  /** The register in millionths of a Wh, as decimal text, and the earliest that it can have shown this. */
  opening: { microWh: string; earliestMs: number; atMs: number };
  latest: { microWh: string; earliestMs: number };
  /** As far back as power is derived from. */
  recent: Reading[];
  /** What the last message measured. */
  layout: string;
  /** Which of that layout's measurements count, or -1. */
  places: { energy: number; power: number; stateOfCharge: number };
  sequenceNumber?: number;
  /** What the charger last said that it was doing. */
  stated: Activity;
  chargingMs: number;
  idleMs: number;
  /** Not rounded. */
  offPeakWh: number;
  /** Absent if no report of power is believable. */
  powerSums?: PowerSums;
  stateOfChargePercent?: number;
}

/** The figures that a driver watches, and that the cut-off is planned by. */
export interface Running {
  /** The bill, or with doubts the proposal. Its time ends at the last evidence. */
  usage: Usage;
  /** Whether the charger has sent its stop. */
  ended: boolean;
  lastEvidenceAtMs: number;
  /** When the register was last read, or else the start. */
  lastReadAtMs: number;
  activity: Activity;
  /** The present power, reported or derived from the last readings. Absent until something shows it. */
  powerW?: number;
  /** The observed gap between the latest samples. Absent until there are some. */
  sampleIntervalSeconds?: number;
  stateOfChargePercent?: number;
  /** The pauses of ours that it is expected to keep. */
  pauses?: readonly Pause[];
}

/** What a session's messages prove so far. */
export interface Metered extends Running {
  /** Empty for a session that can be settled as it is. */
  doubts: Doubt[];
  startedAtMs: number;
  /** What the charger's clock showed at the start, possible or not. */
  startStampedAtMs?: number;
  /** The meter's own register at the start and at the last trusted reading, in whole Wh. */
  openingRegisterWh?: number;
  latestRegisterWh?: number;
  readings: Reading[];
  /** What the meter showed at each of the readings, in whole Wh, with its falls and jumps. */
  registersWh: number[];
  /** Present if `extend` can go on from here. */
  tally?: Tally;
}
