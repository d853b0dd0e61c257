import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useSearchParams } from "wouter";
import { bucketStart, startOfDateMs } from "../../backend/domain/time/calendar.ts";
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
import { ExportButtons } from "../sessions/exports.tsx";
import { holdTitle } from "../sessions/hold-reasons.ts";
import { type SessionFilter, SessionList } from "../sessions/session-list.tsx";
import { Card } from "../ui/card.tsx";
import { Field, Select } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import type { Column } from "../ui/table.tsx";
import { stationHref, useStationOptions } from "./stations.ts";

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
  const [stationId, setStationId] = useState(useSearchParams()[0].get("station") ?? "");
  const [chosenStatus, setStatus] = useState<StatusChoice>("");
  const [firstDate, setFirstDate] = useState("");
  const [lastDate, setLastDate] = useState("");
  // A date field passes through the years 0002, 0020 and 0202 while 2026 is typed.
  const midnight = (date: string, days: number): string | undefined =>
    /^2\d{3}-/.test(date) ? new Date(startOfDateMs(bucketStart(date, "day", days), timeZone)).toISOString() : undefined;
  const filter: SessionFilter = {
    stationId,
    ...statusFilter(chosenStatus),
    from: midnight(firstDate, 0),
    to: midnight(lastDate, 1),
  };
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty icon={ReceiptText} title="No session matches">
      Widen the dates, or choose another station or status.
    </Empty>
  ) : (
    <Empty icon={ReceiptText} title="No sessions yet">
      Each charge at your stations shows here from the moment it is paid for.
    </Empty>
  );
  const isReversed = filter.from && filter.to && filter.from >= filter.to;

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
          <Field type="date" label="From" max="2999-12-31" value={firstDate} onValue={setFirstDate} />
          <Field
            type="date"
            label="To"
            max="2999-12-31"
            value={lastDate}
            onValue={setLastDate}
            error={isReversed ? "This is before the first day." : undefined}
          />
        </div>
        <SessionList
          label="Sessions"
          api="owner"
          href={({ stationId }) => stationId && stationHref(stationId)}
          columns={COLUMNS}
          filter={filter}
          empty={empty}
        />
      </Card>
    </Page>
  );
}
