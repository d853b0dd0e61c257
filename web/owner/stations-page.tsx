import "./owner.css";
import { Layers, ScrollText, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { usePagedApi } from "../api/use-api.ts";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { PagedTable } from "../ui/table.tsx";
import { OpenRequests } from "./requests.tsx";
import { STATION_COLUMNS } from "./station-table.tsx";
import { AddStationButton, Welcome } from "./welcome.tsx";

export default function StationsPage(): ReactNode {
  const [search, setSearch] = useState("");
  const stations = usePagedApi("GET /api/owner/stations", { query: { search }, live: ["station"] });
  const isNew = !search && !stations.query.isPlaceholderData && stations.query.data?.items.length === 0;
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
        <PagedTable list={stations} label="Stations" columns={STATION_COLUMNS} empty={isNew ? <Welcome /> : noMatch} />
      </Card>
    </Page>
  );
}
