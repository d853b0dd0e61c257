import { Download, ReceiptText } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { withQuery } from "../api/client.ts";
import { type Paged, useApi } from "../api/use-api.ts";
import { chg, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { SessionBadge } from "../ui/badge.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Column, Table, usePaging } from "../ui/table.tsx";

export default function HistoryPage(): ReactNode {
  const { dateTime, timeZone } = useTimes();
  const paging = usePaging({ sort: "createdAt", order: "desc" });
  const path = withQuery("/api/customer/sessions", paging.query);
  const sessions = useApi<Paged<SessionView>>(path, { live: ["session"], keepPrevious: true });
  const columns: Column<SessionView>[] = [
    {
      header: "Station",
      cell: ({ id, stationName, createdAt }) => (
        <>
          <Link href={`/sessions/${id}`}>{stationName ?? "Unknown"}</Link>
          <Slot name="origin" at={createdAt} />
        </>
      ),
    },
    { header: "Date", sort: "createdAt", cell: ({ createdAt }) => dateTime(createdAt) },
    { header: "Status", cell: ({ status }) => <SessionBadge status={status} /> },
    { header: "Energy", sort: "energyWh", numeric: true, cell: ({ energyWh }) => kwh(energyWh) },
    { header: "Cost", sort: "cost", numeric: true, cell: ({ cost }) => chg(cost) },
  ];
  const exports = Object.entries({ csv: "CSV", xlsx: "Excel" }).map(([extension, label]) => (
    <LinkButton
      key={extension}
      size="small"
      icon={Download}
      download
      href={withQuery(`/api/customer/sessions.${extension}`, { timeZone })}
    >
      {label}
    </LinkButton>
  ));
  const empty = (
    <Empty icon={ReceiptText} title="No charges yet" action={<LinkButton href="/">Find a charger</LinkButton>}>
      Each charge appears here with its receipt.
    </Empty>
  );

  return (
    <Page title="History" actions={sessions.data?.items.length ? exports : undefined}>
      <Card>
        <Loaded query={sessions}>
          {({ items, hasMore }) => (
            <Table label="Your charges" rows={items} rowKey={({ id }) => id} {...{ columns, paging, hasMore, empty }} />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
