import "./owner.css";
import { Download, ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useSearchParams } from "wouter";
import { bucketStart, startOfDateMs } from "../../backend/billing/calendar.ts";
import { SESSION_STATUSES } from "../../backend/billing/session.ts";
import type { SessionView } from "../../backend/sdk/index.ts";
import { withQuery } from "../api/client.ts";
import { type Paged, useApi } from "../api/use-api.ts";
import { chg, duration, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { SESSION_LOOKS, SessionBadge } from "../ui/badge.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Field, Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Column, Table, usePaging } from "../ui/table.tsx";
import { stationHref, useStationOptions } from "./stations.ts";

const STATUSES = [
  { value: "", label: "Any status" },
  ...SESSION_STATUSES.map((value) => ({ value, label: SESSION_LOOKS[value][1] })),
];

export default function SessionsPage(): ReactNode {
  const { timeZone, dateTime } = useTimes();
  const [stationId, setStationId] = useState(useSearchParams()[0].get("station") ?? "");
  const [status, setStatus] = useState("");
  const [firstDate, setFirstDate] = useState("");
  const [lastDate, setLastDate] = useState("");
  // A date field passes through the years 0002, 0020 and 0202 while 2026 is typed.
  const midnight = (date: string, days: number): string | undefined =>
    /^2\d{3}-/.test(date) ? new Date(startOfDateMs(bucketStart(date, "day", days), timeZone)).toISOString() : undefined;
  const filter = { stationId, status, from: midnight(firstDate, 0), to: midnight(lastDate, 1) };
  const paging = usePaging({ sort: "createdAt", order: "desc" }, JSON.stringify(filter));
  const path = withQuery("/api/owner/sessions", { ...filter, ...paging.query });
  const sessions = useApi<Paged<SessionView>>(path, { live: ["session"], keepPrevious: true });

  const downloads = Object.entries({ csv: "CSV", xlsx: "Excel" }).map(([extension, label]) => (
    <LinkButton
      key={extension}
      download
      icon={Download}
      href={withQuery(`/api/owner/sessions.${extension}`, { ...filter, timeZone })}
    >
      {label}
    </LinkButton>
  ));
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty icon={ReceiptText} title="No session matches">
      Widen the dates, or choose another station or status.
    </Empty>
  ) : (
    <Empty icon={ReceiptText} title="No sessions yet">
      Each charge at your stations shows here from the moment it is paid for.
    </Empty>
  );
  const isReversed = filter.from && filter.to && filter.from >= filter.to;
  const columns = [
    {
      header: "Time",
      sort: "createdAt",
      cell: ({ createdAt }: SessionView) => (
        <>
          {dateTime(createdAt)}
          <Slot name="origin" at={createdAt} />
        </>
      ),
    },
    ...COLUMNS,
  ];

  return (
    <Page title="Sessions" description={`Times are in ${timeZone.replaceAll("_", " ")}.`} actions={downloads}>
      <Card>
        <div className="fields">
          <Select label="Station" value={stationId} options={useStationOptions()} onValue={setStationId} />
          <Select label="Status" value={status} options={STATUSES} onValue={setStatus} />
          <Field type="date" label="From" max="2999-12-31" value={firstDate} onValue={setFirstDate} />
          <Field
            type="date"
            label="To"
            max="2999-12-31"
            value={lastDate}
            onValue={setLastDate}
            error={isReversed ? "This is before the first day." : undefined}
          />
        </div>
        <div className="owner-sessions">
          <Loaded query={sessions}>
            {({ items, hasMore }) => (
              <Table label="Sessions" rows={items} rowKey={({ id }) => id} {...{ columns, paging, hasMore, empty }} />
            )}
          </Loaded>
        </div>
      </Card>
    </Page>
  );
}

const COLUMNS: Column<SessionView>[] = [
  {
    header: "Station",
    cell: ({ stationId, stationName, connectorId }) => (
      <>
        {stationId ? <Link href={stationHref(stationId)}>{stationName ?? stationId}</Link> : "Not set up"}
        <div className="note">Connector {connectorId}</div>
      </>
    ),
  },
  { header: "Status", cell: ({ status, funding }) => <SessionBadge {...{ status, funding }} /> },
  { header: "Duration", numeric: true, cell: (session) => duration(session.chargingSeconds + session.idleSeconds) },
  { header: "Energy", sort: "energyWh", numeric: true, cell: ({ energyWh }) => kwh(energyWh) },
  {
    header: "Revenue",
    sort: "cost",
    numeric: true,
    cell: ({ cost, shortfall }) => (
      <>
        {chg(cost)}
        {Number(shortfall) > 0 && <div className="note bad">{chg(shortfall ?? 0n)} not covered</div>}
      </>
    ),
  },
];
