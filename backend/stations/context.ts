import type { Logger } from "pino";
import type { Clock } from "../billing/clock.ts";
import type { CentralSystem } from "../ocpp/central-system.ts";
import type { Changes } from "../runtime/changes.ts";
import type { Store } from "../store/store.ts";

export interface StationsContext {
  store: Store;
  clock: Clock;
  logger: Logger;
  chargers: CentralSystem;
  changes: Changes;
}
