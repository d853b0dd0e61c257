import type { Clock } from "../billing/clock.ts";
import type { Outbound } from "../outbound/client.ts";
import type { Changes } from "../runtime/changes.ts";
import type { Store } from "../store/store.ts";

export interface VehiclesContext {
  store: Store;
  clock: Clock;
  changes: Changes;
  outbound: Outbound;
}
