import type { Metered } from "../../domain/metering/types.ts";
import type { ProfileRejection } from "../../domain/vehicles/plan.ts";
import type { CommandContext } from "../../stations/commands/command.ts";
import type { VehiclesContext } from "../context.ts";

/** The services, and the planning loop's caches. They only save work: all real state is on disk. */
export interface PlanningContext extends CommandContext, VehiclesContext {
  /** By session. An entry is removed when its session changes. */
  meterings: Map<string, Promise<Metered | undefined>>;
  /** By station: the last time that it rejected a hold profile. */
  rejectedHolds: Map<string, ProfileRejection>;
  /** By vehicle: the request to its state-of-charge endpoint that is in flight. */
  endpointPolls: Map<string, Promise<void>>;
}

/** Stations that share a power limit, or a single station. */
export interface Site {
  id: string;
  /** Infinity if there is none. */
  limitW: number;
  stationIds: string[];
}

/** For one review of a site. */
export interface SiteContext extends PlanningContext {
  site: Site;
}
