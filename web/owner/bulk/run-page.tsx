import { type ReactNode, useState } from "react";
import { Link, useParams } from "wouter";
import type { BulkResultView } from "../../../backend/api/schemas/bulk-run.ts";
import { useApi, usePagedApi } from "../../api/use-api.ts";
import { useTimes } from "../../format/times.ts";
import { Badge, filterOptions, StatusBadge } from "../../ui/badge.tsx";
import { Card, Stat, Stats } from "../../ui/card.tsx";
import { Select } from "../../ui/field.tsx";
import { Page } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { stationHref } from "../stations.ts";
import { inWords, LOOKS, STATUSES, type Status, titleOf } from "./runs.tsx";

const FILTERS = filterOptions("All stations", LOOKS);

const COLUMNS: Column<BulkResultView>[] = [
  {
    header: "Station",
    cell: ({ stationId, status }) =>
      status === "skipped_forbidden" ? stationId : <Link href={stationHref(stationId, "control")}>{stationId}</Link>,
  },
  { header: "Status", cell: ({ status }) => <StatusBadge look={LOOKS[status]} /> },
  { header: "Answer", cell: ({ message, result }) => message ?? statusOf(result) },
];

function statusOf(result: unknown): string | undefined {
  return result instanceof Object && "status" in result ? String(result.status) : undefined;
}

export default function RunPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const { dateTime } = useTimes();
  const [status, setStatus] = useState<Status | "">("");
  const options = { params: { id }, live: [{ type: "bulkRun" as const, id }], keepPrevious: true };
  const query = useApi("GET /api/owner/bulk-runs/{id}", options);
  const results = usePagedApi(
    "GET /api/owner/bulk-runs/{id}/results",
    { ...options, query: { status: status || undefined }, enabled: query.data !== undefined },
    { limit: 50 },
  );
  const run = query.data;
  return (
    <Page
      title={run ? titleOf(run) : "Bulk run"}
      description={run && <span className="breakable">{[dateTime(run.createdAt), ...inWords(run)].join(" · ")}</span>}
      back={{ href: "/owner/bulk-runs", label: "Bulk runs" }}
      actions={
        run && (run.status === "running" ? <Badge tone="info">Running</Badge> : <Badge tone="good">Completed</Badge>)
      }
    >
      <Loaded query={query}>
        {({ counts }) => (
          <>
            <Card>
              <Stats>
                {STATUSES.filter((one) => counts[one] > 0 || one === "sent").map((one) => (
                  <Stat key={one} label={LOOKS[one][1]} value={String(counts[one])} />
                ))}
              </Stats>
            </Card>
            <Card
              title="Stations"
              actions={<Select label="Status" hideLabel value={status} options={FILTERS} onValue={setStatus} />}
            >
              <PagedTable
                list={results}
                label="Results"
                columns={COLUMNS}
                rowKey={({ stationId }) => stationId}
                empty={<p className="muted">No station has that status.</p>}
              />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}
