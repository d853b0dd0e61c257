import type { Clock } from "../domain/time/clock.ts";
import type { Outbound } from "../platform/outbound/client.ts";
import type { Changes } from "../store/changes.ts";
import type { Store } from "../store/store.ts";

export interface VehiclesContext {
  store: Store;
  clock: Clock;
  changes: Changes;
  outbound: Outbound;
}
