import type { ReactNode } from "react";
import { Link } from "wouter";
import type { OwnedStationView } from "../../backend/api/schemas/station.ts";
import { kw } from "../format/quantities.ts";
import { Badge, ConnectorBadge } from "../ui/badge.tsx";
import type { Column } from "../ui/table.tsx";
import { type StationProps, stationHref } from "./stations.ts";

export function StationBadges({ station }: StationProps): ReactNode {
  const { online, ocppVersion, active, suspended, warnings, openAlerts } = station;
  if (station.archived) return <Badge>Archived</Badge>;
  return (
    <span className="row">
      {online && <Badge tone="good">Online</Badge>}
      {!online && (ocppVersion ? <Badge tone="bad">Offline</Badge> : <Badge tone="warn">Not connected yet</Badge>)}
      {!active && <Badge>Disabled</Badge>}
      {suspended && <Badge tone="bad">Suspended</Badge>}
      {warnings.length > 0 && <Badge tone="warn">Needs attention</Badge>}
      {openAlerts > 0 && <Badge tone="warn">{openAlerts === 1 ? "1 alert" : `${openAlerts} alerts`}</Badge>}
    </span>
  );
}

/** What a charger said before it went offline is not shown as if it held now. */
export function Connectors({ station: { connectors, online } }: StationProps): ReactNode {
  if (connectors.length === 0) return <span className="note">None reported yet</span>;
  return (
    <ul className="row connector-states">
      {connectors.map(({ connectorId, status }) => (
        <li key={connectorId}>
          <span className="note">{connectorId}</span>{" "}
          {online ? <ConnectorBadge status={status} /> : <Badge>Unknown</Badge>}
        </li>
      ))}
    </ul>
  );
}

export const STATION_COLUMNS: Column<OwnedStationView>[] = [
  {
    header: "Station",
    cell: ({ id, name, ratedPowerW }) => (
      <>
        <Link href={stationHref(id)}>{name}</Link>
        <div className="note">
          {id} · {kw(ratedPowerW)}
        </div>
      </>
    ),
  },
  { header: "Status", cell: (station) => <StationBadges station={station} /> },
  { header: "Connectors", cell: (station) => <Connectors station={station} /> },
];
