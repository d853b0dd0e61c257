import { BellOff } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { AlertView } from "../../../backend/stations/alert-view.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi, usePagedApi } from "../../api/use-api.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { ErrorNotice, Notice } from "../../ui/notice.tsx";
import { Empty } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { useMay } from "../staff/employer.ts";
import { type StationProps, stationHref } from "../stations.ts";

const ALERTS = "GET /api/owner/stations/{id}/alerts";
const SHOWN_ON_OVERVIEW = 3;

function placeOf({ connectorId }: AlertView): string {
  return connectorId > 0 ? `Connector ${connectorId}` : "Whole charger";
}

/** The newest of those that are open. */
export function OpenAlerts({ station: { id, openAlerts } }: StationProps): ReactNode {
  const { dateTime } = useTimes();
  const { data } = useApi(ALERTS, {
    params: { id },
    query: { open: "true", limit: SHOWN_ON_OVERVIEW },
    live: [{ type: "station", id }],
    enabled: openAlerts > 0,
  });
  const link = <Link href={stationHref(id, "alerts")}>See all alerts</Link>;
  return data?.items.map((alert, index, all) => (
    <Notice key={alert.id} tone="warn" title={alert.summary} action={index === all.length - 1 && link}>
      <span className="breakable">
        {placeOf(alert)}, since {dateTime(alert.raisedAt)}. {alert.detail}
      </span>
    </Notice>
  ));
}

export function Alerts({ station: { id } }: StationProps): ReactNode {
  const { dateTime } = useTimes();
  const list = usePagedApi(ALERTS, { params: { id }, live: [{ type: "station", id }] });
  const mayClear = useMay()("operate");
  const clearing = useAction(
    (alertId: number) => callApi("POST /api/owner/stations/{id}/alerts/{alertId}/clear", { params: { id, alertId } }),
    { done: "The alert is cleared" },
  );
  const columns: Column<AlertView>[] = [
    {
      header: "Alert",
      cell: ({ summary, code, detail }) => (
        <div className="breakable">
          <strong>{summary}</strong>
          <div className="note">{detail ? `${code} · ${detail}` : code}</div>
        </div>
      ),
    },
    { header: "Where", cell: placeOf },
    {
      header: "Raised",
      cell: ({ raisedAt, count }) => (
        <div>
          {dateTime(raisedAt)}
          {count > 1 && <div className="note">Reported {count} times</div>}
        </div>
      ),
    },
    {
      header: "State",
      cell: ({ clearedAt }) => (clearedAt ? `Cleared ${dateTime(clearedAt)}` : <Badge tone="warn">Open</Badge>),
    },
    {
      header: "Actions",
      actions: true,
      cell: (alert) =>
        mayClear &&
        alert.clearedAt === null && (
          <Button
            size="small"
            aria-label={`Clear: ${alert.summary}`}
            disabled={clearing.isPending}
            onClick={() => clearing.mutate(alert.id)}
          >
            Clear
          </Button>
        ),
    },
  ];
  const empty = (
    <Empty icon={BellOff} title="No alerts">
      The charger's errors and security events show here.
    </Empty>
  );
  return (
    <Card title="Alerts" description="An alert clears by itself when the charger says that all is well again.">
      <ErrorNotice error={clearing.error} />
      <PagedTable label="Alerts" list={list} columns={columns} empty={empty} />
    </Card>
  );
}
