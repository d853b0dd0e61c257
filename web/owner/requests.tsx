import type { ReactNode } from "react";
import { Link } from "wouter";
import type { AdmissionView } from "../../backend/api/schemas/admission.ts";
import { useApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { type Look, StatusBadge } from "../ui/badge.tsx";
import { Card } from "../ui/card.tsx";
import { type Column, Table } from "../ui/table.tsx";

export const REQUEST_LOOKS: Record<AdmissionView["status"], Look> = {
  pending: ["info", "Waiting"],
  admitted: ["good", "Admitted"],
  declined: ["bad", "Declined"],
  taken: ["warn", "Id taken"],
};

/** One read serves every status, unless the owner has made more requests than fit in it. */
function useRequests(status: AdmissionView["status"]): AdmissionView[] {
  const all = useApi("GET /api/owner/admissions", { live: ["admission"] }).data;
  const matching = useApi("GET /api/owner/admissions", {
    query: { status },
    enabled: all?.hasMore === true,
    live: ["admission"],
  }).data;
  return (matching ?? all)?.items.filter((request) => request.status === status) ?? [];
}

/** The way back into the guided flow. Nothing if no request is open. */
export function OpenRequests(): ReactNode {
  const { dateTime } = useTimes();
  const requests = [...useRequests("declined"), ...useRequests("taken"), ...useRequests("pending")];
  const columns: Column<AdmissionView>[] = [
    {
      header: "Station",
      cell: ({ id, name, stationId }) => (
        <>
          <Link href={`/owner/add/${id}`}>{name}</Link>
          <div className="note">{stationId}</div>
        </>
      ),
    },
    { header: "Status", cell: ({ status }) => <StatusBadge look={REQUEST_LOOKS[status]} /> },
    { header: "Asked", cell: ({ createdAt }) => dateTime(createdAt) },
  ];
  if (requests.length === 0) return null;
  return (
    <Card title="Requests for admission">
      <Table label="Requests for admission" columns={columns} rows={requests} />
    </Card>
  );
}
