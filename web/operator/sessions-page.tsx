import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { SESSION_STATUSES } from "../../backend/billing/session.ts";
import type { SessionView } from "../../backend/sdk/index.ts";
import { chg, shortHex } from "../format/quantities.ts";
import { SESSION_LOOKS, SessionBadge } from "../ui/badge.tsx";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import type { Column } from "../ui/table.tsx";
import { ENERGY, SessionList } from "./session-list.tsx";

const STATUSES = [
  { value: "", label: "Any status" },
  ...SESSION_STATUSES.map((value) => ({ value, label: SESSION_LOOKS[value][1] })),
];

/** An address passes too. */
const COULD_BE_ID = /^(?!\.+$)[\w*=+|@.-]{1,48}$/;

const COLUMNS: Column<SessionView>[] = [
  { header: "Driver", cell: ({ driver }) => (driver ? <code title={driver}>{shortHex(driver)}</code> : "Nobody") },
  { header: "Status", cell: ({ status, funding }) => <SessionBadge {...{ status, funding }} /> },
  ENERGY,
  { header: "Cost", sort: "cost", numeric: true, cell: ({ cost }) => chg(cost) },
];

export default function SessionsPage(): ReactNode {
  const [status, setStatus] = useState("");
  const [search, setSearch] = useState("");
  const isDriver = /^0x[\da-f]{40}$/i.test(search);
  const filter = isDriver ? { status, driver: search.toLowerCase() } : { status, stationId: search };
  const empty = (
    <Empty icon={ReceiptText} title={status || search ? "No session matches" : "No sessions yet"}>
      {search
        ? "Enter a station's whole id, or a driver's whole address."
        : "Each charge shows here from the moment it is paid for."}
    </Empty>
  );
  return (
    <Page title="Sessions" description="Every charge in the network.">
      <Card>
        <div className="session-filters">
          <SearchField label="Station id or driver's address" onSearch={setSearch} />
          <Select label="Status" hideLabel value={status} options={STATUSES} onValue={setStatus} />
        </div>
        {search === "" || COULD_BE_ID.test(search) ? (
          <SessionList label="Sessions" columns={COLUMNS} {...{ filter, empty }} />
        ) : (
          empty
        )}
      </Card>
    </Page>
  );
}
