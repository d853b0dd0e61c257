import "./owner.css";
import { Layers, ScrollText, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useApi } from "../api/use-api.ts";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { PagedTable, usePaging } from "../ui/table.tsx";
import { OpenRequests } from "./requests.tsx";
import { STATION_COLUMNS } from "./station-table.tsx";
import { AddStationButton, Welcome } from "./welcome.tsx";

export default function StationsPage(): ReactNode {
  const [search, setSearch] = useState("");
  const paging = usePaging({}, search);
  const stations = useApi("GET /api/owner/stations", {
    query: { ...paging.query, search },
    live: ["station"],
    keepPrevious: true,
  });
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
        <PagedTable
          query={stations}
          label="Stations"
          columns={STATION_COLUMNS}
          paging={paging}
          empty={isNew ? <Welcome /> : noMatch}
        />
      </Card>
    </Page>
  );
}
