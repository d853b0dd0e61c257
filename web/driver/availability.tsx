import type { ReactNode } from "react";
import type { StationView } from "../../backend/sdk/index.ts";
import { Badge } from "../ui/badge.tsx";

/** The connectors at which a charge could be paid for now. */
export function freeConnectors({ online, active, suspended, connectors }: StationView): StationView["connectors"] {
  if (!online || !active || suspended) return [];
  return connectors.filter(({ status }) => status === "available" || status === "preparing");
}

export function Availability({ station }: { station: StationView }): ReactNode {
  if (station.archived || !station.active || station.suspended) return <Badge>Closed</Badge>;
  if (!station.online) return <Badge>Offline</Badge>;
  const free = freeConnectors(station).length;
  if (free === 0) return <Badge tone="warn">None free</Badge>;
  return <Badge tone="good">{`${free} of ${station.connectors.length} free`}</Badge>;
}
