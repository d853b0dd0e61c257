import type { Logger } from "pino";
import type { Currency } from "../domain/pricing/currency.ts";
import type { Clock } from "../domain/time/clock.ts";
import type { CentralSystem } from "../ocpp/central-system.ts";
import type { ChargerAuthority } from "../ocpp/certificates/issue.ts";
import type { Changes } from "../store/changes.ts";
import type { Store, Tx } from "../store/store.ts";
import type { StationEvent } from "./events.ts";

export interface StationsContext {
  store: Store;
  clock: Clock;
  logger: Logger;
  chargers: CentralSystem;
  changes: Changes;
  currency: Currency;
  /** Without it, no charger's certificate is renewed. */
  chargerAuthority?: ChargerAuthority;
  /** Notifies webhooks and the plug-in: in the transaction of the change, if it has one. */
  emitStationEvent(event: StationEvent, tx?: Tx): Promise<void>;
}
