import "./audit.css";
import { ScrollText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useRoute } from "wouter";
import type { AuditEntryView } from "../../backend/api/routes/audit-log.ts";
import { usePagedApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { filterOptions, StatusBadge } from "../ui/badge.tsx";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { type Column, PagedTable } from "../ui/table.tsx";
import { Actor, actionWords, EntryDialog, OUTCOMES } from "./entry.tsx";

const FILTERS = filterOptions("Any outcome", OUTCOMES);

const HEADINGS = {
  admin: { description: "Every privileged action in the network.", back: { href: "/operator", label: "Overview" } },
  owner: {
    description: "What was done at your stations, or in your name.",
    back: { href: "/owner/stations", label: "Stations" },
  },
};

/** The operator's log or an owner's, as the address says. */
export default function AuditPage(): ReactNode {
  const area = useRoute("/operator/audit-log")[0] ? "admin" : "owner";
  const [search, setSearch] = useState("");
  const [outcome, setOutcome] = useState<AuditEntryView["outcome"] | "">("");
  const [shown, setShown] = useState<AuditEntryView>();
  const entries = usePagedApi(`GET /api/${area}/audit-log`, {
    query: { search, outcome: outcome || undefined },
    live: ["audit"],
  });
  const { dateTime } = useTimes();

  const columns: Column<AuditEntryView>[] = [
    {
      header: "Action",
      cell: (entry) => (
        <button type="button" className="opener" onClick={() => setShown(entry)}>
          {actionWords(entry)}
        </button>
      ),
    },
    { header: "Date", cell: ({ at }) => <span className="nowrap">{dateTime(at)}</span> },
    { header: "Who", cell: ({ actor }) => <Actor actor={actor} /> },
    { header: "Outcome", cell: ({ outcome }) => <StatusBadge look={OUTCOMES[outcome]} /> },
    { header: "Station", cell: ({ stationId }) => stationId },
  ];
  const empty = (
    <Empty icon={ScrollText} title={search || outcome ? "No entry matches" : "Nothing has been done yet"}>
      Each change shows here as it is made, and so does each attempt that is refused.
    </Empty>
  );
  return (
    <Page title="Audit log" {...HEADINGS[area]}>
      <Card>
        <div className="filters">
          <SearchField label="Action, station or wallet" onSearch={setSearch} />
          <Select label="Outcome" hideLabel value={outcome} options={FILTERS} onValue={setOutcome} />
        </div>
        <PagedTable list={entries} label="Audit log" columns={columns} empty={empty} />
        {shown && <EntryDialog entry={shown} onClose={() => setShown(undefined)} />}
      </Card>
    </Page>
  );
}
