import { type ReactNode, useState } from "react";
import type { OwnedLocationView } from "../../../backend/api/schemas/location.ts";
import type { ExpectedVisitView } from "../../../backend/api/schemas/schedule.ts";
import { usePagedApi } from "../../api/use-api.ts";
import { duration } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import { Fact, Facts } from "../../ui/card.tsx";
import { PagedList } from "../../ui/table.tsx";

/** Read only once it is opened, as a page has many. */
export function ExpectedVisits({ location }: { location: OwnedLocationView }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="spaced" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Planned charges</summary>
      {isOpen && <Visits location={location} />}
    </details>
  );
}

function Visits({ location }: { location: OwnedLocationView }): ReactNode {
  const { dateTime } = useTimes();
  const visits = usePagedApi(
    "GET /api/owner/locations/{id}/schedules",
    { params: { id: location.id }, live: ["schedule"] },
    { limit: 10 },
  );

  function describe({ kind, startsAt, endsAt, stationId, connectorId }: ExpectedVisitView): string {
    if (kind === "stay") return `Stays ${duration((Date.parse(endsAt) - Date.parse(startsAt)) / 1000)}`;
    return `${location.stations.find(({ id }) => id === stationId)?.name ?? stationId}, connector ${connectorId}`;
  }

  const empty = <p className="note">No driver has planned a charge here.</p>;
  return (
    <PagedList list={visits} empty={empty}>
      {(items) => (
        <Facts>
          {[...items.entries()].map(([at, visit]) => (
            <Fact key={at} label={dateTime(visit.startsAt)} detail={visit.repeats ? "Repeats" : undefined}>
              {describe(visit)}
            </Fact>
          ))}
        </Facts>
      )}
    </PagedList>
  );
}
