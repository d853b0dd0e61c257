import type { Services } from "../../api/services.ts";
import { changedStation } from "../../chain/views.ts";
import type { ChainEvent } from "../../contract/events.ts";
import { applyChainEvent, undoChainEvent } from "../../sessions/lifecycle/chain-events.ts";
import { applyAdmission, undoAdmission } from "../../stations/admission-requests.ts";
import { updatePriceDisplay } from "../../stations/price-display.ts";
import { guards } from "../../store/guards.ts";
import type { Tx } from "../../store/store.ts";
import { applyOwnerChange } from "../../vehicles/locations.ts";

/** Passes an event of the contract to each handler, in the job that stores it. */
export async function onChainEvent(services: Services, tx: Tx, event: ChainEvent): Promise<void> {
  tx.afterCommit(() => services.changes.publish({ type: "chain", id: "ledger" }));
  if (event.name === "OracleSet") tx.afterCommit(services.checkGasSoon);
  guardStation(tx, event);
  await applyAdmission(services, tx, event);
  await applyChainEvent(services, tx, event);
  await applyOwnerChange(services, tx, event);
  await updatePriceDisplay(services, tx, event);
}

/** A reorganisation has taken the event off the chain. */
export async function onChainEventLost(services: Services, tx: Tx, event: ChainEvent): Promise<void> {
  guardStation(tx, event);
  await undoAdmission(services, tx, event);
  await undoChainEvent(services, tx, event);
  await updatePriceDisplay(services, tx, event);
}

/** A session, a setting or a request that is made meanwhile must not go by the station's earlier owner or terms. */
function guardStation(tx: Tx, event: ChainEvent): void {
  const key = changedStation(event);
  if (key) tx.guard(guards.stationWithKey(key));
}
