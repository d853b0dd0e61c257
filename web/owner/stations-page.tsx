import "./owner.css";
import { Layers, ScrollText, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useApi, usePagedApi } from "../api/use-api.ts";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { PagedTable } from "../ui/table.tsx";
import { OpenRequests } from "./requests.tsx";
import { Only } from "./staff/only.tsx";
import { STATION_COLUMNS } from "./station-table.tsx";
import { AddStationButton, Welcome } from "./welcome.tsx";

const SHOWN = { inUse: "In use", archived: "Archived" };

export default function StationsPage(): ReactNode {
  const [search, setSearch] = useState("");
  const [shown, setShown] = useState<keyof typeof SHOWN>("inUse");
  const archived = shown === "archived";
  const stations = usePagedApi("GET /api/owner/stations", { query: { search, archived }, live: ["station"] });
  const archive = useApi("GET /api/owner/stations", { query: { limit: 200, archived: true }, live: ["admission"] });
  const hasArchive = archived || Boolean(archive.data?.items.length);
  const isNew = !search && !hasArchive && !stations.query.isPlaceholderData && stations.query.data?.items.length === 0;
  const noMatch = (
    <Empty icon={SearchX} title="No station matches">
      {search && "Try another part of its name or id."}
    </Empty>
  );
  const actions = (
    <>
      <Only standing="owner">
        <LinkButton href="/owner/audit-log" size="small" icon={ScrollText}>
          Audit log
        </LinkButton>
      </Only>
      <LinkButton href="/owner/bulk-runs" size="small" icon={Layers}>
        Bulk runs
      </LinkButton>
      <AddStationButton primary />
    </>
  );
  return (
    <Page title="Stations" actions={!isNew && actions}>
      <Only standing="owner">
        <OpenRequests />
      </Only>
      <Card>
        {!isNew && (
          <div className="filters">
            <SearchField label="Search by name or id" onSearch={setSearch} />
            {hasArchive && <Select label="Shown" hideLabel value={shown} options={SHOWN} onValue={setShown} />}
          </div>
        )}
        <PagedTable list={stations} label="Stations" columns={STATION_COLUMNS} empty={isNew ? <Welcome /> : noMatch} />
      </Card>
    </Page>
  );
}
