import type { ConnectorStatus } from "../domain/stations/connector-status.ts";
import type { BootInfo, StatusDetails } from "../ocpp/events.ts";
import type { OcppVersion } from "../ocpp/version.ts";
import { noteCable } from "../sessions/chargers/late-cable.ts";
import { noteConnectorStatus } from "../sessions/chargers/occupant.ts";
import { findRunning } from "../sessions/chargers/owner-stop.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { guards } from "../store/guards.ts";
import type { Db } from "../store/schema.ts";
import { markHoldsUnconfirmed } from "../store/stations/charging-profiles.ts";
import { noteRestart } from "../store/stations/configuration-changes.ts";
import { writeRoutine } from "../store/stations/routine-write.ts";
import { findConnector, findStation, saveConnector, updateStation } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import type { StationsContext } from "./context.ts";
import type { StationEvent } from "./events.ts";
import { dropStaleClosures, noteOutOfService } from "./out-of-service.ts";
import { prepareCutOff } from "./prepare-cut-off.ts";
import { refreshPrice } from "./price-display.ts";
import { getStation } from "./settings.ts";

/* Records what chargers report about themselves. */

const MAX_CONNECTOR_ID = 1000;
const MAX_TIMESTAMP_LENGTH = 64;

export async function onConnected(context: StationsContext, id: string, ocppVersion: OcppVersion): Promise<void> {
  const station = await findStation(context.store.db, id);
  if (station?.ocppVersion === ocppVersion && !station.refusedLogin) context.changes.publish({ type: "station", id });
  else await record(context, id, (db) => updateStation(db, id, { ocppVersion, refusedLogin: null }));
  await context.emitStationEvent({ type: "station.connected", data: { stationId: id, ocppVersion } });
  // A charger that was pointed at us without a restart sends no boot.
  if (station?.boot === null && station.cutOffBlind === null) void prepareCutOff(context, id);
  refreshPrice(context, id);
}

export async function onBooted(
  context: StationsContext & Oracle,
  id: string,
  info: BootInfo,
): Promise<"accepted" | "pending"> {
  const { store, clock, contacts } = context;
  const { holdsBoot } = await getStation(store.db, id);
  // A pending charger would send no stop, and take none.
  const isPending = holdsBoot === 1 && (await findRunning(store.db, id)).length === 0;
  const write = async (db: Db): Promise<void> => {
    await updateStation(db, id, {
      boot: JSON.stringify(info),
      bootedAtMs: clock.nowMs(),
      shownTariffId: null,
      isPending: isPending ? 1 : 0,
    });
    await noteRestart(db, id);
    await markHoldsUnconfirmed(db, id);
  };
  if (isPending) return record(context, id, write).then(() => "pending");

  await record(context, id, write, {
    event: { type: "station.booted", data: { stationId: id, ...info } },
    isRoutine: true,
  });
  void prepareCutOff(context, id, contacts.connectedAtMs(id));
  refreshPrice(context, id);
  return "accepted";
}

export async function onConnectorChanged(
  context: StationsContext & Oracle,
  stationId: string,
  connectorId: number,
  status: ConnectorStatus,
  { activity, timestamp, plug }: StatusDetails,
): Promise<void> {
  if (connectorId > MAX_CONNECTOR_ID) return;
  const before = await findConnector(context.store.db, stationId, connectorId);
  // A plug that is out of use does not say whether its vehicle has left.
  const hasLeft = plug?.isFree && before?.occupiedPlugId === plug.id;
  const earlierPlugId = plug && !hasLeft ? (before?.occupiedPlugId ?? null) : null;
  // On a new connection the free plug of a twin outlet may speak first. The vehicle on the other has not left.
  const isOfTwin = earlierPlugId !== null && earlierPlugId !== plug?.id;
  if (status === "available" && isOfTwin && before?.status === "preparing") return;
  const occupiedPlugId = plug?.isOccupied ? plug.id : earlierPlugId;
  const connector = {
    stationId,
    connectorId,
    status,
    activity: activity ?? null,
    activityStamp: timestamp && timestamp.length <= MAX_TIMESTAMP_LENGTH ? timestamp : null,
    occupiedPlugId,
    changedAtMs: context.clock.nowMs(),
  };
  const event = { type: "connector.changed", data: { stationId, connectorId, status } } as const;
  const write = async (db: Db, tx: Tx): Promise<void> => {
    await noteConnectorStatus(context, tx, connector);
    await noteCable(context, tx, connector);
    await saveConnector(db, connector);
    if (before) await dropStaleClosures(db, before, status);
  };
  await record(context, stationId, write, { event, isRoutine: status === "available" && before?.status === status });
  if (before?.status === "unavailable" && status !== "unavailable")
    await noteOutOfService(context, stationId, connectorId, false);
}

async function record(
  { store, changes, emitStationEvent }: StationsContext,
  id: string,
  write: (db: Db, tx: Tx) => Promise<void>,
  { event, isRoutine }: { event?: StationEvent; isRoutine?: boolean } = {},
): Promise<void> {
  async function job(tx: Tx): Promise<void> {
    await write(tx.db, tx);
    if (event) await emitStationEvent(event, tx);
  }
  await (isRoutine ? writeRoutine(store, id, job) : store.write(job, { guard: guards.station(id) }));
  changes.publish({ type: "station", id });
}
