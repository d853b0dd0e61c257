import "./owner.css";
import { type ReactNode, useState } from "react";
import { useMe } from "../api/profile.ts";
import { useApi } from "../api/use-api.ts";
import { Attention } from "../sessions/attention.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { Earnings } from "./earnings.tsx";
import { OpenRequests } from "./requests.tsx";
import { Revenue } from "./revenue.tsx";
import { useEmployer } from "./staff/employer.ts";
import { Only } from "./staff/only.tsx";
import { STATION_COLUMNS } from "./station-table.tsx";
import { useStationOptions } from "./stations.ts";
import { AddStationButton, Welcome } from "./welcome.tsx";

export default function DashboardPage(): ReactNode {
  const { name, roles } = useMe();
  const stations = useApi("GET /api/owner/stations", { query: { limit: 6 }, live: ["station"] });
  // They may all be archived.
  const hasStations = useEmployer() !== undefined || roles.includes("owner") || Boolean(stations.data?.items.length);
  return (
    <Page title="Dashboard" description={name && `Hello, ${name}.`} actions={hasStations && <AddStationButton />}>
      <Loaded query={stations}>
        {({ items, hasMore }) => (
          <>
            {hasStations && <Attention area="owner" />}
            <Only standing="owner">
              <Earnings onlyIfOwed={!hasStations} />
              <OpenRequests />
            </Only>
            {hasStations && <RevenueOfAny />}
            <Card
              title={hasStations ? "Stations now" : undefined}
              actions={
                hasMore && (
                  <LinkButton href="/owner/stations" size="small">
                    See all
                  </LinkButton>
                )
              }
            >
              <Table label="Stations" columns={STATION_COLUMNS} rows={items} empty={<Welcome />} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function RevenueOfAny(): ReactNode {
  const [stationId, setStationId] = useState("");
  const options = useStationOptions();
  const filter = options.length > 2 && (
    <Select label="Station" hideLabel value={stationId} options={options} onValue={setStationId} />
  );
  return <Revenue stationId={stationId} filter={filter} />;
}
