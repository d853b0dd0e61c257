import { changedStation } from "../chain/views.ts";
import type { ChainEvent } from "../contract/events.ts";
import { CHG, type Currency } from "../domain/pricing/currency.ts";
import { priceText } from "../domain/pricing/price-text.ts";
import { findProtocol } from "../ocpp/protocols.ts";
import type { DisplayMessage } from "../ocpp/requests.ts";
import { StationQueues } from "../ocpp/station-queues.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { getTariff } from "../store/chain/tariffs.ts";
import { getMeta, setMeta } from "../store/meta.ts";
import type { Db } from "../store/schema.ts";
import { writeRoutine } from "../store/stations/routine-write.ts";
import {
  findStation,
  findStationByKey,
  forgetShownPrices,
  type Station,
  updateStation,
} from "../store/stations/stations.ts";
import type { Store, Tx } from "../store/store.ts";
import type { StationsContext } from "./context.ts";

export const PRICE_MESSAGE_ID = 1;

/** One at a time for a station, so that an old price cannot overtake a new one. Each job handles its own errors. */
const queues = new StationQueues(() => {});

/** It shows only while idle, because a running session keeps the tariff that it began with. */
export async function priceMessage(db: Db, { tariffId }: Station, currency: Currency): Promise<DisplayMessage> {
  const text = priceText(await getTariff(db, tariffId), currency);
  return { id: PRICE_MESSAGE_ID, text, priority: "normal", state: "idle" };
}

/** Brings the price on the display up to date, in the background. A charger that is offline gets it when it reconnects. */
export function refreshPrice(context: StationsContext, id: string): void {
  queues.run(id, () =>
    sendIfStale(context, id).catch((error: unknown) =>
      context.logger.warn({ stationId: id, cause: errorSummary(error) }, "the price was not put on a display"),
    ),
  );
}

/** When a network gets a desk, every display is sent its price again, in the new currency. */
export function noteCurrency(store: Store, { code }: Currency): Promise<void> {
  return store.write(async ({ db }) => {
    if (((await getMeta(db, "shownCurrency")) ?? CHG.code) === code) return;
    await forgetShownPrices(db);
    await setMeta(db, "shownCurrency", code);
  });
}

/** For a contract event that was applied, or undone by a reorganisation. */
export async function updatePriceDisplay(context: StationsContext, tx: Tx, event: ChainEvent): Promise<void> {
  const key = changedStation(event);
  const station = key && (await findStationByKey(tx.db, key));
  if (station) tx.afterCommit(() => refreshPrice(context, station.id));
}

async function sendIfStale({ store, chargers, currency }: StationsContext, id: string): Promise<void> {
  const station = await findStation(store.db, id);
  const protocol = station && findProtocol(station.ocppVersion);
  if (!station || !protocol?.display || station.isPending) return;
  if (station.hidesPrice || station.shownTariffId === station.tariffId) return;
  const call = protocol.display.setDisplayMessage(await priceMessage(store.db, station, currency));
  const { kind } = await chargers.call(id, protocol.version, call);
  // A charger with no display refuses, and is not asked again until it boots or its tariff changes.
  if (kind === "result" || kind === "error")
    await writeRoutine(store, id, ({ db }) => updateStation(db, id, { shownTariffId: station.tariffId }));
}
