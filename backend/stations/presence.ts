import type { ConnectorStatus } from "../billing/connector-status.ts";
import type { BootInfo, OcppVersion } from "../ocpp/events.ts";
import { errorSummary } from "../runtime/error-summary.ts";
import type { Db } from "../store/schema.ts";
import { findStation, saveConnector, updateStation } from "../store/stations.ts";
import type { StationsContext } from "./context.ts";

/* Records what chargers say of themselves. */

const SAMPLE_INTERVAL_SECONDS = 60;
const MAX_CONNECTOR_ID = 1000;

export async function onConnected(context: StationsContext, id: string, ocppVersion: OcppVersion): Promise<void> {
  const station = await findStation(context.store.db, id);
  if (station?.ocppVersion === ocppVersion) context.changes.publish({ type: "station", id });
  else await record(context, id, (db) => updateStation(db, id, { ocppVersion }));
  // A charger that was pointed at us without a restart sends no boot.
  if (station?.boot === null && station.cutOffBlind === null) prepareCutOff(context, id);
}

export async function onBooted(context: StationsContext, id: string, info: BootInfo): Promise<void> {
  await record(context, id, (db) => updateStation(db, id, { boot: JSON.stringify(info) }));
  prepareCutOff(context, id);
}

export async function onConnectorChanged(
  context: StationsContext,
  stationId: string,
  connectorId: number,
  status: ConnectorStatus,
): Promise<void> {
  if (connectorId > MAX_CONNECTOR_ID) return;
  const connector = { stationId, connectorId, status, changedAtMs: context.clock.nowMs() };
  await record(context, stationId, (db) => saveConnector(db, connector));
}

function prepareCutOff(context: StationsContext, id: string): void {
  const { chargers, logger } = context;
  const prepare = async (): Promise<void> => {
    const { blind, refused } = await chargers.prepareCutOff(id, { sampleIntervalSeconds: SAMPLE_INTERVAL_SECONDS });
    // A charger that has gone has refused nothing.
    if (!chargers.isOnline(id)) return;
    if (blind)
      logger.warn({ stationId: id, refused }, "the charger may send no readings, so a charge can outrun its money");
    await record(context, id, (db) => updateStation(db, id, { cutOffBlind: blind ? 1 : 0 }));
  };
  prepare().catch((error: unknown) =>
    logger.warn({ stationId: id, cause: errorSummary(error) }, "a charger was not configured"),
  );
}

async function record(
  { store, changes }: StationsContext,
  id: string,
  write: (db: Db) => Promise<void>,
): Promise<void> {
  await store.write(({ db }) => write(db));
  changes.publish({ type: "station", id });
}
