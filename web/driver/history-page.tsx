import { ReceiptText } from "lucide-react";
import type { ReactNode } from "react";
import { COST, ENERGY, STATUS } from "../sessions/columns.tsx";
import { useDateRange } from "../sessions/date-range.tsx";
import { ExportButtons } from "../sessions/exports.tsx";
import { SessionList } from "../sessions/session-list.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";

export default function HistoryPage(): ReactNode {
  const [dates, dateFields] = useDateRange();
  const empty =
    dates.from || dates.to ? (
      <Empty icon={ReceiptText} title="No charges on these days" />
    ) : (
      <Empty icon={ReceiptText} title="No charges yet" action={<LinkButton href="/">Find a charger</LinkButton>}>
        Each charge appears here with its receipt.
      </Empty>
    );
  return (
    <Page title="History" actions={<ExportButtons api="customer" filter={dates} />}>
      <Card>
        <div className="fields">{dateFields}</div>
        <SessionList
          label="Your charges"
          api="customer"
          filter={dates}
          href={({ id }) => `/sessions/${id}`}
          columns={[STATUS, ENERGY, COST]}
          empty={empty}
        />
      </Card>
    </Page>
  );
}
