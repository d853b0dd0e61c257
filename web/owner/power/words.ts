import type { PowerView } from "../../../backend/stations/power/overview.ts";
import type { ProfileView } from "../../../backend/stations/power/views.ts";
import { kw } from "../../format/quantities.ts";
import type { StationProps } from "../stations.ts";

export type PowerProps = StationProps & { power: PowerView };

export function placeName({ purpose, connectorId }: Pick<ProfileView, "purpose" | "connectorId">): string {
  if (purpose === "session") return `Session on connector ${connectorId}`;
  if (connectorId > 0) return `Connector ${connectorId}`;
  return purpose === "default" ? "Each connector" : "Whole station";
}

export function rate(limit: number, unit: ProfileView["unit"]): string {
  if (limit === 0) return "Paused";
  return unit === "W" ? kw(limit) : `${limit}\u00a0A`;
}

/** The whole station, and each of its connectors. */
export function connectorOptions({ connectors }: StationProps["station"]): { value: string; label: string }[] {
  const ids = new Set([0, ...connectors.map(({ connectorId }) => connectorId)]);
  return [...ids].map((connectorId) => ({
    value: String(connectorId),
    label: placeName({ purpose: "stationMax", connectorId }),
  }));
}
