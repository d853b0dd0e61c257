import "./owner.css";
import { Layers, ScrollText, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { OwnedStationView } from "../../backend/api/schemas/station.ts";
import { withQuery } from "../api/client.ts";
import { type Paged, useApi } from "../api/use-api.ts";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { Table, usePaging } from "../ui/table.tsx";
import { OpenRequests } from "./requests.tsx";
import { STATION_COLUMNS } from "./station-table.tsx";
import { AddStationButton, Welcome } from "./welcome.tsx";

export default function StationsPage(): ReactNode {
  const [search, setSearch] = useState("");
  const paging = usePaging({}, search);
  const path = withQuery("/api/owner/stations", { ...paging.query, search });
  const stations = useApi<Paged<OwnedStationView>>(path, { live: ["station"], keepPrevious: true });
  const isNew = !search && !stations.isPlaceholderData && stations.data?.items.length === 0;
  const noMatch = (
    <Empty icon={SearchX} title="No station matches">
      Try another part of its name or id.
    </Empty>
  );
  const actions = (
    <>
      <LinkButton href="/owner/audit-log" size="small" icon={ScrollText}>
        Audit log
      </LinkButton>
      <LinkButton href="/owner/bulk-runs" size="small" icon={Layers}>
        Bulk runs
      </LinkButton>
      <AddStationButton primary />
    </>
  );
  return (
    <Page title="Stations" actions={!isNew && actions}>
      <OpenRequests />
      <Card>
        {!isNew && <SearchField label="Search by name or id" onSearch={setSearch} />}
        <Loaded query={stations}>
          {({ items, hasMore }) => (
            <Table
              label="Stations"
              columns={STATION_COLUMNS}
              rows={items}
              rowKey={({ id }) => id}
              paging={paging}
              hasMore={hasMore}
              empty={isNew ? <Welcome /> : noMatch}
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
