/** Charges at a steady power until it is full or stopped. */
export interface Car {
  powerW: number;
  batteryWh: number;
  stateOfChargePercent: number;
}

/** Takes exactly this energy in exactly this time. */
export interface RecordedSession {
  energyWh: number;
  durationSeconds: number;
}

export type Vehicle = Car | RecordedSession;

export interface Reading {
  atMs: number;
  registerWh: number;
  powerW: number;
  stateOfChargePercent?: number;
}

const MS_PER_HOUR = 3_600_000;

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

/** The meter during one charge, as a function of time, so that readings do not depend on how often they are taken. */
export class Charge {
  readonly opening: Reading;
  readonly #car: Car | undefined;
  readonly #energyWh: number;
  readonly #durationMs: number;
  #limitMs = Number.POSITIVE_INFINITY;
  #elapsedMs = 0;

  constructor(vehicle: Vehicle, ratedPowerW: number, atMs: number, registerWh: number) {
    if ("energyWh" in vehicle) {
      this.#energyWh = vehicle.energyWh;
      this.#durationMs = Math.round(vehicle.durationSeconds * 1000);
    } else {
      this.#car = vehicle;
      this.#energyWh = Math.round((vehicle.batteryWh * (100 - vehicle.stateOfChargePercent)) / 100);
      this.#durationMs = Math.ceil((this.#energyWh * MS_PER_HOUR) / Math.min(vehicle.powerW, ratedPowerW));
    }
    this.opening = { atMs, registerWh, powerW: 0, stateOfChargePercent: this.#stateOfCharge(0) };
  }

  /** Ends the charge early, at totals counted from its start. */
  limit(maxEnergyWh = Number.POSITIVE_INFINITY, maxSeconds = Number.POSITIVE_INFINITY): void {
    const share = maxEnergyWh < this.#energyWh ? maxEnergyWh / this.#energyWh : 1;
    this.#limitMs = Math.min(Math.ceil(share * this.#durationMs), maxSeconds * 1000);
  }

  /** The reading at that time or, if the charge was over by then, at its end. The meter never runs back. */
  advanceTo(nowMs: number): { reading: Reading; ended?: "done" | "limit" } {
    const endMs = Math.min(this.#durationMs, this.#limitMs);
    const elapsedMs = Math.max(this.#elapsedMs, Math.min(nowMs - this.opening.atMs, endMs));
    this.#elapsedMs = elapsedMs;
    const done = elapsedMs >= this.#durationMs;
    const energyWh = done ? this.#energyWh : Math.floor((this.#energyWh * elapsedMs) / this.#durationMs);
    const reading = {
      atMs: this.opening.atMs + elapsedMs,
      registerWh: this.opening.registerWh + energyWh,
      powerW: done ? 0 : Math.round((this.#energyWh * MS_PER_HOUR) / this.#durationMs),
      stateOfChargePercent: this.#stateOfCharge(energyWh),
    };
    if (elapsedMs < endMs) return { reading };
    return { reading, ended: done ? "done" : "limit" };
  }

  #stateOfCharge(addedWh: number): number | undefined {
    return this.#car && Math.round(this.#car.stateOfChargePercent + (100 * addedWh) / this.#car.batteryWh);
  }
}
