import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { STATION_ID } from "../../backend/domain/stations/station-id.ts";
import type { SessionView } from "../../backend/sdk/index.ts";
import { shortHex } from "../format/quantities.ts";
import { COST, ENERGY, STATUS, STATUS_OPTIONS, type StatusChoice, statusFilter } from "../sessions/columns.tsx";
import { type SessionFilter, SessionList } from "../sessions/session-list.tsx";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import type { Column } from "../ui/table.tsx";

const COLUMNS: Column<SessionView>[] = [
  { header: "Driver", cell: ({ driver }) => (driver ? <code title={driver}>{shortHex(driver)}</code> : "Nobody") },
  STATUS,
  ENERGY,
  COST,
];

export default function SessionsPage(): ReactNode {
  const [chosenStatus, setStatus] = useState<StatusChoice>("");
  const [search, setSearch] = useState("");
  const isDriver = /^0x[\da-f]{40}$/i.test(search);
  const filter: SessionFilter = {
    ...statusFilter(chosenStatus),
    ...(isDriver ? { driver: search.toLowerCase() } : { stationId: search }),
  };
  const empty = (
    <Empty icon={ReceiptText} title={chosenStatus || search ? "No session matches" : "No sessions yet"}>
      {search
        ? "Enter a station's whole id, or a driver's whole address."
        : "Each charge shows here from the moment it is paid for."}
    </Empty>
  );
  return (
    <Page title="Sessions" description="Every charge in the network.">
      <Card>
        <div className="filters">
          <SearchField label="Station id or driver's address" onSearch={setSearch} />
          <Select label="Status" options={STATUS_OPTIONS} hideLabel value={chosenStatus} onValue={setStatus} />
        </div>
        {search === "" || STATION_ID.test(search) ? (
          <SessionList
            label="Sessions"
            api="admin"
            href={({ id }) => `/operator/sessions/${id}`}
            columns={COLUMNS}
            filter={filter}
            empty={empty}
          />
        ) : (
          empty
        )}
      </Card>
    </Page>
  );
}
