import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { useTimes } from "../format/times.ts";
import { COST } from "../sessions/columns.tsx";
import { holdTitle } from "../sessions/hold-reasons.ts";
import { SessionList } from "../sessions/session-list.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import type { Column } from "../ui/table.tsx";

export default function ReviewPage(): ReactNode {
  const { dateTime } = useTimes();
  const columns: Column<SessionView>[] = [
    { header: "Why", cell: ({ holdReasons }) => holdReasons.map(({ code }) => holdTitle(code)).join(". ") },
    { header: "Settles by itself", cell: ({ heldUntil }) => heldUntil && dateTime(heldUntil) },
    { ...COST, header: "Proposal" },
  ];
  const empty = (
    <Empty icon={CircleCheck} title="Nothing is held">
      A session shows here as soon as its readings are in doubt.
    </Empty>
  );
  return (
    <Page title="Review" description="Sessions whose readings are in doubt. Open one to accept, change or waive it.">
      <Card>
        <SessionList
          label="Held sessions"
          api="admin"
          filter={{ status: "held" }}
          href={({ id }) => `/operator/review/${id}`}
          oldestFirst
          columns={columns}
          empty={empty}
        />
      </Card>
    </Page>
  );
}
