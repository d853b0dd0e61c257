import "./operator.css";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { withQuery } from "../api/client.ts";
import { type Paged, useApi } from "../api/use-api.ts";
import { kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { Loaded } from "../ui/states.tsx";
import { type Column, Table, usePaging } from "../ui/table.tsx";

interface Props {
  label: string;
  filter: Record<string, string | undefined>;
  /** After the station and the time. */
  columns: Column<SessionView>[];
  empty: ReactNode;
  oldestFirst?: boolean;
}

export const ENERGY: Column<SessionView> = {
  header: "Energy",
  sort: "energyWh",
  numeric: true,
  cell: ({ energyWh }) => kwh(energyWh),
};

/** Sessions of the whole network, each linked to its page. */
export function SessionList({ label, filter, columns: more, empty, oldestFirst }: Props): ReactNode {
  const { dateTime } = useTimes();
  const paging = usePaging({ sort: "createdAt", order: oldestFirst ? "asc" : "desc" }, JSON.stringify(filter));
  const path = withQuery("/api/admin/sessions", { ...filter, ...paging.query });
  const sessions = useApi<Paged<SessionView>>(path, { live: ["session"], keepPrevious: true });
  const columns: Column<SessionView>[] = [
    {
      header: "Station",
      cell: ({ id, stationName, createdAt }) => (
        <>
          <Link href={`/operator/${filter.status === "held" ? "review" : "sessions"}/${id}`}>
            {stationName ?? "Not set up"}
          </Link>
          <Slot name="origin" at={createdAt} />
        </>
      ),
    },
    { header: "Time", sort: "createdAt", cell: ({ createdAt }) => dateTime(createdAt) },
    ...more,
  ];
  return (
    <Loaded query={sessions}>
      {({ items, hasMore }) => (
        <Table rows={items} rowKey={({ id }) => id} {...{ label, columns, paging, hasMore, empty }} />
      )}
    </Loaded>
  );
}
