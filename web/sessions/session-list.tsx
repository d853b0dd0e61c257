import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { withQuery } from "../api/client.ts";
import { type Paged, useApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { Loaded } from "../ui/states.tsx";
import { type Column, Table, usePaging } from "../ui/table.tsx";

interface Props {
  label: string;
  /** Whose sessions: the part of the API that lists them. */
  api: "customer" | "owner" | "admin";
  filter?: Record<string, string | undefined>;
  /** Where its row leads. */
  href(session: SessionView): string | null;
  /** After the station and the time. */
  columns: Column<SessionView>[];
  empty: ReactNode;
  oldestFirst?: boolean;
}

export function SessionList({ label, api, filter, href, columns: more, empty, oldestFirst }: Props): ReactNode {
  const { dateTime } = useTimes();
  const paging = usePaging({ sort: "createdAt", order: oldestFirst ? "asc" : "desc" }, JSON.stringify(filter));
  const path = withQuery(`/api/${api}/sessions`, { ...filter, ...paging.query });
  const sessions = useApi<Paged<SessionView>>(path, { live: ["session"], keepPrevious: true });
  const columns: Column<SessionView>[] = [
    {
      header: "Station",
      cell: (session) => {
        const [name, target] = [session.stationName ?? session.stationId ?? "Not set up", href(session)];
        return (
          <>
            {target ? <Link href={target}>{name}</Link> : name}
            <Slot name="origin" at={session.createdAt} />
          </>
        );
      },
    },
    { header: "Date", sort: "createdAt", cell: ({ createdAt }) => dateTime(createdAt) },
    ...more,
  ];
  return (
    <Loaded query={sessions}>
      {({ items, hasMore }) => (
        <Table
          rows={items}
          rowKey={({ id }) => id}
          label={label}
          columns={columns}
          paging={paging}
          hasMore={hasMore}
          empty={empty}
        />
      )}
    </Loaded>
  );
}
