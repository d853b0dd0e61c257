import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import type { OrphanView } from "../../backend/api/routes/admin/sessions.ts";
import { usePagedApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { DURATION, ENERGY, statusFilter } from "../sessions/columns.tsx";
import { SessionList } from "../sessions/session-list.tsx";
import { Slot } from "../slots.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { type Column, PagedTable } from "../ui/table.tsx";

export default function UnbilledPage(): ReactNode {
  const empty = <Empty icon={CircleCheck} title="All energy was authorised" />;
  return (
    <Page title="Unbilled" description="What chargers reported, and nobody was debited for.">
      <Card
        title="Unfunded energy"
        description="It flowed with no prepayment or valid card. Ask the owner to turn off free and offline charging."
      >
        <SessionList
          label="Unfunded energy"
          api="admin"
          filter={statusFilter("unfunded")}
          href={({ id }) => `/operator/sessions/${id}`}
          columns={[DURATION, ENERGY]}
          empty={empty}
        />
      </Card>
      <Card
        title="Orphans"
        description="Stops that fit no session. One may tell you the true end of a held session at its station."
      >
        <Orphans />
      </Card>
    </Page>
  );
}

function Orphans(): ReactNode {
  const { dateTime } = useTimes();
  const orphans = usePagedApi("GET /api/admin/orphans", { live: ["orphan"] });
  const columns: Column<OrphanView>[] = [
    {
      header: "Station",
      cell: ({ stationId, receivedAt }) => (
        <>
          {stationId}
          <Slot name="origin" at={receivedAt} />
        </>
      ),
    },
    { header: "Received", cell: ({ receivedAt }) => dateTime(receivedAt) },
    { header: "Charger's time", cell: ({ timestamp }) => <code>{timestamp ?? "none"}</code> },
    { header: "Transaction id", cell: ({ transactionId }) => <code>{transactionId ?? "none"}</code> },
    { header: "Register", numeric: true, cell: ({ registerWh }) => (registerWh ? `${registerWh}\u00a0Wh` : "none") },
  ];
  const empty = <Empty icon={CircleCheck} title="Every stop has its session" />;
  return <PagedTable list={orphans} label="Orphans" columns={columns} empty={empty} />;
}
