import type { ReactNode } from "react";
import { Link } from "wouter";
import type { BulkRunView } from "../../../backend/api/schemas/bulk-run.ts";
import { usePagedApi } from "../../api/use-api.ts";
import { useTimes } from "../../format/times.ts";
import { Card } from "../../ui/card.tsx";
import { Page } from "../../ui/page.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { Only } from "../staff/only.tsx";
import { NewRun } from "./new-run.tsx";
import { Counts, titleOf } from "./runs.tsx";

export default function RunsPage(): ReactNode {
  const { dateTime } = useTimes();
  const runs = usePagedApi("GET /api/owner/bulk-runs", { live: ["bulkRun"] });
  const columns: Column<BulkRunView>[] = [
    { header: "Command", cell: (run) => <Link href={`/owner/bulk-runs/${run.id}`}>{titleOf(run)}</Link> },
    { header: "Begun", cell: ({ createdAt }) => dateTime(createdAt) },
    { header: "Stations", cell: ({ counts }) => <Counts counts={counts} /> },
  ];
  return (
    <Page
      title="Bulk runs"
      description="Send one command to many stations."
      back={{ href: "/owner/stations", label: "Stations" }}
    >
      <Only standing="operate">
        <NewRun />
      </Only>
      <Card title="Earlier runs">
        <PagedTable
          list={runs}
          label="Bulk runs"
          empty={<p className="muted">None yet. A run is kept for 30 days.</p>}
          columns={columns}
        />
      </Card>
    </Page>
  );
}
