import type { ConnectorStatus } from "../domain/stations/connector-status.ts";
import type { BootInfo } from "../ocpp/events.ts";
import type { OcppVersion } from "../ocpp/version.ts";
import type { AlertView } from "./alert-view.ts";

export type StationEvent =
  | { type: "station.connected"; data: { stationId: string; ocppVersion: OcppVersion } }
  | { type: "station.disconnected"; data: { stationId: string } }
  | { type: "station.booted"; data: { stationId: string } & BootInfo }
  | { type: "connector.changed"; data: { stationId: string; connectorId: number; status: ConnectorStatus } }
  | { type: "alert.raised"; data: AlertView }
  | { type: "alert.cleared"; data: AlertView };
