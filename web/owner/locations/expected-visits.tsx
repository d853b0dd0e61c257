import { type ReactNode, useState } from "react";
import type { OwnedLocationView } from "../../../backend/api/schemas/location.ts";
import type { ExpectedVisitView } from "../../../backend/api/schemas/schedule.ts";
import { useApi } from "../../api/use-api.ts";
import { duration } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import { Fact, Facts } from "../../ui/card.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Pager, usePaging } from "../../ui/table.tsx";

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
  const paging = usePaging({ limit: 10 });
  const query = useApi("GET /api/owner/locations/{id}/schedules", {
    params: { id: location.id },
    query: paging.query,
    live: ["schedule"],
    keepPrevious: true,
  });

  function describe({ kind, startsAt, endsAt, stationId, connectorId }: ExpectedVisitView): string {
    if (kind === "stay") return `Stays ${duration((Date.parse(endsAt) - Date.parse(startsAt)) / 1000)}`;
    return `${location.stations.find(({ id }) => id === stationId)?.name ?? stationId}, connector ${connectorId}`;
  }

  return (
    <Loaded query={query}>
      {({ items, hasMore }) => (
        <>
          {items.length === 0 && <p className="note">No driver has planned a charge here.</p>}
          <Facts>
            {[...items.entries()].map(([at, visit]) => (
              <Fact key={at} label={dateTime(visit.startsAt)} detail={visit.repeats ? "Repeats" : undefined}>
                {describe(visit)}
              </Fact>
            ))}
          </Facts>
          <Pager paging={paging} hasMore={hasMore} />
        </>
      )}
    </Loaded>
  );
}
