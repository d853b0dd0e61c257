import type { Tariff, Usage } from "../pricing/tariff.ts";
import type { Activity, ReceivedMessage } from "./charger-message.ts";

/** What is known of a session apart from its charger's messages. */
export interface MeteringContext {
  /** When the session was paid for. Nothing before it is billed. */
  authorizedAtMs: number;
  ratedPowerW: number;
  /** The station's IANA zone, for timestamps that carry none. */
  timeZone: string;
  tariff: Tariff;
  /** When our own limit held the vehicle back, in order. That time is free, whatever status the charger gave it. */
  pauses?: readonly Pause[];
  /** When a person asked for its stop. A charge that began only after that was not the driver's. */
  calledOffAtMs?: number;
  /** When someone other than the driver had it stopped. No idle time is billed from then on. */
  heldBackSinceMs?: number;
  /** The time whose messages, stops and limits we have lost. Until energy flows after it, a pause may be our doing. */
  forgotten?: Pause;
}

export interface Pause {
  fromMs: number;
  toMs: number;
}

/** A part of a session's time. */
export interface Span extends Pause {
  /**
   * `unknown` is time for which the charger gave no status, and `unreported` is time whose status may have been lost.
   * In `unseen` time the charger may have had no power.
   */
  state: Activity | "unknown" | "unreported" | "unseen";
}

export interface Doubt {
  code:
    | "jumpBeyondRatedPower"
    | "registerFell"
    | "contradictsPower"
    | "unclearUnit"
    | "unclearTime"
    | "calledOff"
    | "missingRegister"
    | "missingStop";
  /** One sentence for the operator and the driver, with the figures. */
  detail: string;
}

/** How we learnt that a charger no longer runs a session whose stop has not come, and when. */
export interface Loss {
  state: "vacated" | "superseded";
  atMs: number;
}

/** A point of the session's energy curve. */
export interface Reading {
  atMs: number;
  /** Since the session began. */
  energyWh: number;
  powerW?: number;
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
  /** `usage`, with its times not rounded down to whole seconds. */
  exactUsage: Usage;
  startedAtMs: number;
  /** What the charger's clock showed at the start, possible or not. */
  startStampedAtMs?: number;
  /** The meter's own register at the start and at the last trusted reading, in whole Wh. */
  openingRegisterWh?: number;
  latestRegisterWh?: number;
  readings: Reading[];
  /** What the meter showed at each of the readings, in whole Wh, with its falls and jumps. */
  registersWh: number[];
  /** Present if the charger seems to have lost the session. */
  loss?: Loss;
  /** The messages behind the readings, one for each. */
  sources: ReceivedMessage[];
  spans: Span[];
  /** When messages are known to be missing. */
  lostTimes: Pause[];
}
