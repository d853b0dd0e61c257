import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import type { QueryOf } from "../api/client.ts";
import { usePagedApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { type Column, PagedTable } from "../ui/table.tsx";

export type SessionFilter = QueryOf<"GET /api/admin/sessions">;

interface Props {
  label: string;
  /** Whose sessions: the part of the API that lists them. */
  api: "customer" | "owner" | "admin";
  filter?: SessionFilter;
  /** Where its row leads. */
  href(session: SessionView): string | null;
  /** After the station and the time. */
  columns: Column<SessionView>[];
  empty: ReactNode;
  oldestFirst?: boolean;
}

export function SessionList({ label, api, filter, href, columns: more, empty, oldestFirst }: Props): ReactNode {
  const { dateTime } = useTimes();
  const sessions = usePagedApi(
    `GET /api/${api}/sessions`,
    // Searches for a card are limited in number.
    { query: filter, live: filter?.card ? [] : ["session", "station"] },
    { sort: "createdAt", order: oldestFirst ? "asc" : "desc" },
  );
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
  return <PagedTable list={sessions} label={label} columns={columns} empty={empty} />;
}
