import type { Activity } from "../domain/metering/charger-message.ts";
import type { ConnectorStatus } from "../domain/stations/connector-status.ts";
import type { BootInfo, PlugReport } from "../ocpp/events.ts";
import type { OcppVersion } from "../ocpp/version.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { noteConnectorStatus } from "../sessions/chargers/occupant.ts";
import type { Oracle } from "../sessions/oracle.ts";
import type { Db } from "../store/schema.ts";
import { markHoldsUnconfirmed } from "../store/stations/charging-profiles.ts";
import { findConfigurationChanges, noteRestart } from "../store/stations/configuration-changes.ts";
import { findConnector, findStation, saveConnector, updateStation } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import { SAMPLE_INTERVAL_SECONDS } from "./configuration-risks.ts";
import type { StationsContext } from "./context.ts";
import type { StationEvent } from "./events.ts";
import { refreshPrice } from "./price-display.ts";

/* Records what chargers report about themselves. */

const MAX_CONNECTOR_ID = 1000;

export async function onConnected(context: StationsContext, id: string, ocppVersion: OcppVersion): Promise<void> {
  const station = await findStation(context.store.db, id);
  if (station?.ocppVersion === ocppVersion && !station.refusedLogin) context.changes.publish({ type: "station", id });
  else await record(context, id, (db) => updateStation(db, id, { ocppVersion, refusedLogin: null }));
  await context.emitStationEvent({ type: "station.connected", data: { stationId: id, ocppVersion } });
  // A charger that was pointed at us without a restart sends no boot.
  if (station?.boot === null && station.cutOffBlind === null) void prepareCutOff(context, id);
  refreshPrice(context, id);
}

export async function onBooted(context: StationsContext, id: string, info: BootInfo): Promise<void> {
  const write = async (db: Db): Promise<void> => {
    await updateStation(db, id, { boot: JSON.stringify(info), bootedAtMs: context.clock.nowMs(), shownTariffId: null });
    await noteRestart(db, id);
    await markHoldsUnconfirmed(db, id);
  };
  await record(context, id, write, { type: "station.booted", data: { stationId: id, ...info } });
  void prepareCutOff(context, id);
  refreshPrice(context, id);
}

export async function onConnectorChanged(
  context: StationsContext & Oracle,
  stationId: string,
  connectorId: number,
  status: ConnectorStatus,
  activity: Activity | null = null,
  plug?: PlugReport,
): Promise<void> {
  if (connectorId > MAX_CONNECTOR_ID) return;
  const before = plug && (await findConnector(context.store.db, stationId, connectorId));
  const otherPlugId = plug && before?.occupiedPlugId !== plug.id ? (before?.occupiedPlugId ?? null) : null;
  // On a new connection the free plug of a twin outlet may speak first. The vehicle on the other has not left.
  if (status === "available" && otherPlugId !== null) return;
  const occupiedPlugId = plug?.isOccupied ? plug.id : otherPlugId;
  const connector = { stationId, connectorId, status, activity, occupiedPlugId, changedAtMs: context.clock.nowMs() };
  const event = { type: "connector.changed", data: { stationId, connectorId, status } } as const;
  const write = async (db: Db, tx: Tx): Promise<void> => {
    await noteConnectorStatus(context, tx, connector);
    await saveConnector(db, connector);
  };
  await record(context, stationId, write, event);
}

/** Configures the charger, keeping what its owner has chosen, and stores whether its cut-off is blind. Never throws. */
export async function prepareCutOff(context: StationsContext, id: string): Promise<void> {
  const { store, chargers, logger } = context;
  try {
    const ownerChanges = await findConfigurationChanges(store.db, id);
    const chosen = Object.fromEntries(ownerChanges.flatMap(({ key, value }) => (value === null ? [] : [[key, value]])));
    const { blind, refused } = await chargers.prepareCutOff(id, {
      sampleIntervalSeconds: SAMPLE_INTERVAL_SECONDS,
      chosen,
    });
    // If the charger has disconnected, the failures were not refusals.
    if (!chargers.isOnline(id)) return;
    if (blind)
      logger.warn({ stationId: id, refused }, "the charger may send no readings, so a charge can outrun its money");
    await record(context, id, async (db) => {
      const isBlinded = (await findConfigurationChanges(db, id)).some(({ blinds }) => blinds === 1);
      await updateStation(db, id, { cutOffBlind: blind || isBlinded ? 1 : 0 });
    });
  } catch (error) {
    logger.warn({ stationId: id, cause: errorSummary(error) }, "a charger was not configured");
  }
}

async function record(
  { store, changes, emitStationEvent }: StationsContext,
  id: string,
  write: (db: Db, tx: Tx) => Promise<void>,
  event?: StationEvent,
): Promise<void> {
  await store.write(async (tx) => {
    await write(tx.db, tx);
    if (event) await emitStationEvent(event, tx);
  });
  changes.publish({ type: "station", id });
}
