import { changedStation } from "../chain/views.ts";
import type { ChainEvent } from "../contract/events.ts";
import { priceText } from "../domain/pricing/price-text.ts";
import type { Call } from "../ocpp/call.ts";
import { StationQueues } from "../ocpp/station-queues.ts";
import { setDisplayMessage } from "../ocpp/v2/display.ts";
import type { OcppVersion } from "../ocpp/version.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { getTariff } from "../store/chain/tariffs.ts";
import type { Db } from "../store/schema.ts";
import { findStation, findStationByKey, type Station, updateStation } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import type { StationsContext } from "./context.ts";

export const PRICE_MESSAGE_ID = 1;

/** One at a time for a station, so that an old price cannot overtake a new one. Each job hears its own errors. */
const lanes = new StationQueues(() => {});

/** Not while charging: a session keeps the tariff that it began with. */
export async function priceMessage(db: Db, { tariffId }: Station): Promise<Call> {
  const text = priceText(await getTariff(db, tariffId));
  return setDisplayMessage({ id: PRICE_MESSAGE_ID, text, priority: "normal", state: "idle" });
}

/** Brings the price on the display up to date, in the background. A charger that is away gets it when it returns. */
export function refreshPrice(context: StationsContext, id: string): void {
  lanes.run(id, () =>
    sendIfStale(context, id).catch((error: unknown) =>
      context.logger.warn({ stationId: id, cause: errorSummary(error) }, "the price was not put on a display"),
    ),
  );
}

/** For an event that the chain has gained or lost. */
export async function updatePriceDisplay(context: StationsContext, tx: Tx, event: ChainEvent): Promise<void> {
  const key = changedStation(event);
  const station = key && (await findStationByKey(tx.db, key));
  if (station) tx.afterCommit(() => refreshPrice(context, station.id));
}

async function sendIfStale({ store, chargers }: StationsContext, id: string): Promise<void> {
  const station = await findStation(store.db, id);
  const version = station?.ocppVersion as OcppVersion | null;
  if (!station || !version || version === "1.6" || station.hidesPrice || station.shownTariffId === station.tariffId)
    return;
  const { kind } = await chargers.call(id, version, await priceMessage(store.db, station));
  // A charger with no display refuses, and is not asked again until it boots or its tariff changes.
  if (kind === "result" || kind === "error")
    await store.write(({ db }) => updateStation(db, id, { shownTariffId: station.tariffId }));
}
