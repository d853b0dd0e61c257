import { HOUR_MS } from "../../domain/time/units.ts";

/** Draws its power, or what it is allowed of it, until it is full or stopped. */
export interface Car {
  powerW: number;
  batteryWh: number;
  stateOfChargePercent: number;
  /** Keeps its transaction open, as `SuspendedEV`. Otherwise it leaves as soon as it is full. */
  staysWhenFull?: boolean;
}

/** Takes exactly this energy in exactly this time, or longer if it is limited. */
export interface RecordedSession {
  energyWh: number;
  durationSeconds: number;
}

export type Vehicle = Car | RecordedSession;

export type Flow = "charging" | "pausedByCharger" | "pausedByVehicle";

export interface Reading {
  atMs: number;
  registerWh: number;
  powerW: number;
  stateOfChargePercent?: number;
}

export function checkVehicle(vehicle: Vehicle): void {
  const fault = findFault(vehicle);
  if (fault) throw new RangeError(fault);
}

function findFault(vehicle: Vehicle): string | undefined {
  if ("energyWh" in vehicle) {
    const { energyWh, durationSeconds } = vehicle;
    if (!Number.isSafeInteger(energyWh) || energyWh < 0) return `energyWh must be whole and 0 or more, not ${energyWh}`;
    const possible = Number.isFinite(durationSeconds) && durationSeconds >= 0;
    return possible ? undefined : `durationSeconds must be 0 or more, not ${durationSeconds}`;
  }
  const { powerW, batteryWh, stateOfChargePercent: percent } = vehicle;
  if (!(powerW > 0)) return `powerW must be above 0, not ${powerW}`;
  if (!(Number.isFinite(batteryWh) && batteryWh > 0)) return `batteryWh must be above 0, not ${batteryWh}`;
  return percent >= 0 && percent <= 100 ? undefined : `stateOfChargePercent must be from 0 to 100, not ${percent}`;
}

/** Keeps a floating-point sum that should be whole from being rounded the wrong way. */
const EPSILON = 1e-6;

/** The meter during one charge, as a function of time, so that readings do not depend on how often they are taken. */
export class Charge {
  readonly opening: Reading;
  readonly #car: Car | undefined;
  readonly #energyWh: number;
  readonly #vehiclePowerW: number;
  /** A recorded session with no energy still lasts its whole duration. */
  readonly #earliestFullMs: number;
  #budget = { energyWh: Infinity, untilMs: Infinity };
  /** The present segment of steady power, with the energy before it in watt-milliseconds. */
  #segment: { fromMs: number; beforeWms: number; allowedW: number; isFull: boolean };
  #atMs: number;

  constructor(vehicle: Vehicle, ratedPowerW: number, atMs: number, registerWh: number) {
    if ("energyWh" in vehicle) {
      const durationMs = Math.round(vehicle.durationSeconds * 1000);
      this.#energyWh = vehicle.energyWh;
      this.#vehiclePowerW = vehicle.energyWh && (vehicle.energyWh * HOUR_MS) / durationMs;
      this.#earliestFullMs = atMs + durationMs;
    } else {
      this.#car = vehicle;
      this.#energyWh = Math.round((vehicle.batteryWh * (100 - vehicle.stateOfChargePercent)) / 100);
      this.#vehiclePowerW = Math.min(vehicle.powerW, ratedPowerW);
      this.#earliestFullMs = atMs;
    }
    this.#atMs = atMs;
    this.#segment = { fromMs: atMs, beforeWms: 0, allowedW: Infinity, isFull: false };
    this.opening = { atMs, registerWh, powerW: 0, stateOfChargePercent: this.#stateOfCharge(0) };
  }

  /** What the vehicle would draw with no limit. */
  get demandW(): number {
    return this.#atMs >= this.#fullAtMs ? 0 : this.#vehiclePowerW;
  }

  get flow(): Flow {
    if (this.#segment.allowedW === 0) return "pausedByCharger";
    return this.#segment.isFull ? "pausedByVehicle" : "charging";
  }

  /** When it next ends or becomes full, at the present limit. */
  get nextChangeMs(): number {
    return Math.min(this.#endMs, this.#segment.isFull ? Infinity : this.#fullAtMs);
  }

  /** Ends the charge early, at totals counted from its start. */
  limit(maxEnergyWh = Infinity, maxSeconds = Infinity): void {
    const energyWh = maxEnergyWh < this.#energyWh ? maxEnergyWh : Infinity;
    this.#budget = { energyWh, untilMs: this.opening.atMs + maxSeconds * 1000 };
  }

  /** Sets the most that it may draw from then on. Says whether that is a change, or the battery has become full. */
  allow(atMs: number, allowedW: number): boolean {
    const isFull = this.#car?.staysWhenFull === true && Math.max(atMs, this.#atMs) >= this.#fullAtMs;
    if (allowedW === this.#segment.allowedW && isFull === this.#segment.isFull) return false;
    this.advanceTo(atMs);
    this.#segment = { fromMs: this.#atMs, beforeWms: this.#deliveredWms, allowedW, isFull };
    return true;
  }

  /** The reading at that time or, if the charge was over by then, at its end. The meter never runs back. */
  advanceTo(nowMs: number): { reading: Reading; ended?: "done" | "limit" } {
    const endMs = this.#endMs;
    const atMs = Math.max(this.#atMs, Math.min(nowMs, endMs));
    this.#atMs = atMs;
    const isFull = atMs >= this.#fullAtMs;
    const energyWh = Math.floor(this.#deliveredWms / HOUR_MS + EPSILON);
    const reading = {
      atMs,
      registerWh: this.opening.registerWh + energyWh,
      powerW: isFull ? 0 : Math.round(this.#powerW),
      stateOfChargePercent: this.#stateOfCharge(energyWh),
    };
    if (atMs < endMs) return { reading };
    return { reading, ended: isFull && !this.#car?.staysWhenFull ? "done" : "limit" };
  }

  get #powerW(): number {
    return Math.min(this.#vehiclePowerW, this.#segment.allowedW);
  }

  get #deliveredWms(): number {
    const { fromMs, beforeWms } = this.#segment;
    if (this.#atMs >= this.#fullAtMs) return this.#energyWh * HOUR_MS;
    return beforeWms + this.#powerW * (this.#atMs - fromMs);
  }

  get #fullAtMs(): number {
    return Math.max(this.#earliestFullMs, this.#reachesAtMs(this.#energyWh));
  }

  get #endMs(): number {
    const leavesAtMs = this.#car?.staysWhenFull ? Infinity : this.#fullAtMs;
    return Math.min(leavesAtMs, this.#reachesAtMs(this.#budget.energyWh), this.#budget.untilMs);
  }

  #reachesAtMs(energyWh: number): number {
    const { fromMs, beforeWms } = this.#segment;
    const missingWms = energyWh * HOUR_MS - beforeWms;
    if (missingWms === Infinity) return Infinity;
    return missingWms > 0 ? fromMs + Math.ceil(missingWms / this.#powerW - EPSILON) : fromMs;
  }

  #stateOfCharge(addedWh: number): number | undefined {
    return this.#car && Math.round(this.#car.stateOfChargePercent + (100 * addedWh) / this.#car.batteryWh);
  }
}
