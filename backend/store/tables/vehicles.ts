import type { Generated } from "kysely";
import type { Address } from "viem";
import type { Schedule } from "../../domain/vehicles/schedule.ts";
import type { Vehicle } from "../../domain/vehicles/vehicle.ts";
import type { Bit } from "./bit.ts";

export interface VehicleTables {
  /** The last three are JSON. */
  vehicles: Omit<Vehicle, "smartCharging" | "reported" | "endpoint" | "canResume"> & {
    canResume: Bit;
    smartCharging: string;
    reported: string | null;
    endpoint: string | null;
  };
  locations: {
    id: string;
    owner: Address;
    name: string;
    address: string | null;
    latitude: number | null;
    longitude: number | null;
    timeZone: string;
    /** What its stations may draw together. */
    powerLimitW: number | null;
    /** JSON: the `EnergyPrices` that its owner pays. */
    energyPrices: string | null;
    createdAtMs: number;
  };
  /** Where a station was until it moved, or its location was renamed. Receipts of that time still say so. */
  formerPlaces: { id: Generated<number>; stationId: string; untilMs: number; name: string; address: string | null };
  locationStations: { stationId: string; locationId: string };
  /** The columns of the other kind are null. */
  schedules: Omit<Schedule, "enabled"> & {
    enabled: Bit;
    locationId: string | null;
    targetPercent: number | null;
    arrivalPercent: number | null;
    stationId: string | null;
    connectorId: number | null;
    spendingLimit: string | null;
    /** The end of the occurrence that was under way or next when it was saved. */
    endsAtMs: number | null;
  };
  /** `plan` is JSON. */
  plans: { sessionId: string; plan: string };
  chargeActions: {
    id: string;
    /** The vehicle that was commanded, or the schedule that fired. `number` counts its actions. */
    subjectId: string;
    number: number;
    kind: "start" | "stop";
    /** Null if it failed at once. */
    sessionId: string | null;
    failureCode: string | null;
    failureDetail: string | null;
    createdAtMs: number;
  };
}
