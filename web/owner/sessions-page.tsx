import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useSearchParams } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { money } from "../format/money.ts";
import { zoneName } from "../format/time-zones.ts";
import { useTimes } from "../format/times.ts";
import {
  COST,
  DURATION,
  ENERGY,
  STATUS,
  STATUS_OPTIONS,
  type StatusChoice,
  statusFilter,
} from "../sessions/columns.tsx";
import { useDateRange } from "../sessions/date-range.tsx";
import { ExportButtons } from "../sessions/exports.tsx";
import { holdTitle } from "../sessions/hold-reasons.ts";
import { type SessionFilter, SessionList } from "../sessions/session-list.tsx";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import type { Column } from "../ui/table.tsx";
import { useStationOptions } from "./stations.ts";

const COLUMNS: Column<SessionView>[] = [
  { header: "Connector", cell: ({ connectorId }) => connectorId },
  {
    ...STATUS,
    cell: (session) => (
      <>
        {STATUS.cell(session)}
        {session.status === "held" && (
          <div className="note">{session.holdReasons.map(({ code }) => holdTitle(code)).join(". ")}</div>
        )}
      </>
    ),
  },
  DURATION,
  ENERGY,
  {
    ...COST,
    header: "Revenue",
    cell: ({ cost, shortfall }) => (
      <>
        {money(cost)}
        {Number(shortfall) > 0 && <div className="note bad">{money(shortfall ?? 0n)} not covered</div>}
      </>
    ),
  },
];

export default function SessionsPage(): ReactNode {
  const { timeZone } = useTimes();
  const [linked] = useSearchParams();
  const [stationId, setStationId] = useState(linked.get("station") ?? "");
  const linkedStatus = linked.get("status") ?? "";
  const [chosenStatus, setStatus] = useState(
    (Object.hasOwn(STATUS_OPTIONS, linkedStatus) ? linkedStatus : "") as StatusChoice,
  );
  const [card, setCard] = useState("");
  const [dates, dateFields] = useDateRange();
  const filter: SessionFilter = { stationId, card, ...statusFilter(chosenStatus), ...dates };
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty icon={ReceiptText} title="No session matches">
      Widen the dates, or choose another station, status or card.
    </Empty>
  ) : (
    <Empty icon={ReceiptText} title="No sessions yet">
      Each charge at your stations shows here from the moment it is paid for.
    </Empty>
  );

  return (
    <Page
      title="Sessions"
      description={`Times are in ${zoneName(timeZone)}.`}
      actions={<ExportButtons api="owner" filter={filter} />}
    >
      <Card>
        <div className="fields">
          <Select label="Station" value={stationId} options={useStationOptions()} onValue={setStationId} />
          <Select label="Status" options={STATUS_OPTIONS} value={chosenStatus} onValue={setStatus} />
          {dateFields}
        </div>
        <SearchField label="Search by a card's whole number" maxLength={80} onSearch={setCard} />
        <SessionList
          label="Sessions"
          api="owner"
          href={({ id }) => `/owner/sessions/${id}`}
          columns={COLUMNS}
          filter={filter}
          empty={empty}
        />
      </Card>
    </Page>
  );
}
