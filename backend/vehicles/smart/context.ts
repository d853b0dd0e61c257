import type { Metered } from "../../domain/metering/types.ts";
import type { ProfileRejection } from "../../domain/vehicles/plan.ts";
import type { CommandContext } from "../../stations/commands/command.ts";
import type { VehiclesContext } from "../context.ts";

/** With what the loop remembers, which only saves work: all else is on disk. */
export interface PlanningContext extends CommandContext, VehiclesContext {
  /** By session, until it changes. */
  meterings: Map<string, Promise<Metered | undefined>>;
  /** By station. */
  refusedHolds: Map<string, ProfileRejection>;
  /** The vehicles whose endpoint is being asked. */
  asking: Map<string, Promise<void>>;
}

/** Stations that share a limit, or one that is on its own. */
export interface Site {
  id: string;
  /** Infinity if there is none. */
  limitW: number;
  stationIds: string[];
}
