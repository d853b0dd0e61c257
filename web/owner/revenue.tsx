import { ChartColumn, ChevronLeft, ChevronRight, TrendingDown, TrendingUp } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { RevenueView } from "../../backend/api/routes/owner/revenue.ts";
import { type Bucket, bucketStart, dateAt } from "../../backend/domain/time/calendar.ts";
import { useApi } from "../api/use-api.ts";
import { money, moneyNumber, shownCurrency } from "../format/money.ts";
import { kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { Button } from "../ui/button.tsx";
import { Card, SingleStat } from "../ui/card.tsx";
import { BarChart } from "../ui/charts.tsx";
import { Segments } from "../ui/field.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { useEmployer, useOwner } from "./staff/employer.ts";

const BUCKETS = { day: "Days", week: "Weeks", month: "Months" };

const dates = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" });
const DAY = dates({ day: "numeric", month: "short" });
const MONTH = dates({ month: "short", year: "numeric" });
const FULL = dates({ dateStyle: "medium" });

/** Energy and revenue over time, of one station or of all. */
export function Revenue({ stationId, filter }: { stationId?: string; filter?: ReactNode }): ReactNode {
  const [owner, employer] = [useOwner(), useEmployer()];
  const { timeZone } = useTimes();
  const [bucket, setBucket] = useState<Bucket>("day");
  // The last date of each period to which the person has stepped back.
  const [trail, setTrail] = useState<string[]>([]);
  const query = useApi("GET /api/owner/revenue", {
    query: { stationId, bucket, timeZone, lastDate: trail.at(-1) },
    // Staff are not told of changes to the owner's account.
    live: [employer ? "session" : { type: "account", id: owner }],
    keepPrevious: true,
  });
  const total = query.data?.total;

  function choose(next: Bucket): void {
    setBucket(next);
    setTrail([]);
  }
  function stepBack(): void {
    if (total && !query.isPlaceholderData) setTrail([...trail, bucketStart(total.firstDate, "day", -1)]);
  }

  return (
    <Card title="Energy and revenue">
      <div className="toolbar">
        {filter}
        <Segments label="Group by" value={bucket} options={BUCKETS} onValue={choose} />
        <div className="period">
          <Button size="small" icon={ChevronLeft} aria-label="Earlier" onClick={stepBack} />
          <span className="note" aria-live="polite">
            {total && FULL.formatRange(new Date(total.firstDate), new Date(dateAt(Date.parse(total.to) - 1, timeZone)))}
          </span>
          <Button
            size="small"
            icon={ChevronRight}
            aria-label="Later"
            disabled={trail.length === 0}
            onClick={() => setTrail(trail.slice(0, -1))}
          />
        </div>
      </div>
      <Loaded query={query}>{(report) => <Charts report={report} bucket={bucket} />}</Loaded>
    </Card>
  );
}

type Period = RevenueView["total"];

function Charts({ report: { buckets, total, trend }, bucket }: { report: RevenueView; bucket: Bucket }): ReactNode {
  if (total.sessions === 0) {
    return (
      <Empty icon={ChartColumn} title="Nothing was sold in this period">
        A session shows here as soon as it has settled.
      </Empty>
    );
  }
  const before = `the ${buckets.length} ${bucket}s before`;
  const dateOf = ({ firstDate }: Period): string => (bucket === "month" ? MONTH : DAY).format(new Date(firstDate));
  const revenue = (period: Period): number => moneyNumber(period.revenue);
  const energy = (period: Period): number => period.energyWh / 1000;
  const measures = [
    {
      name: "Revenue",
      unit: shownCurrency().code,
      sum: money(total.revenue),
      percent: trend.revenuePercent,
      value: revenue,
    },
    { name: "Energy", unit: "kWh", sum: kwh(total.energyWh), percent: trend.energyPercent, value: energy },
  ];
  return (
    <>
      <div className="columns">
        {measures.map(({ name, unit, sum, percent, value }) => (
          <div key={name} className="stack">
            <SingleStat label={name} value={sum} hint={<Trend percent={percent} before={before} />} />
            <BarChart
              label={`${name} by ${bucket}`}
              name={dateOf}
              points={buckets}
              series={{ name: `${name} a ${bucket}`, unit, value }}
            />
          </div>
        ))}
      </div>
      <p className="note">
        From {total.sessions.toLocaleString("en")} settled {total.sessions === 1 ? "session" : "sessions"}. Rewards come
        on top.
        <Slot name="origin" at={total.from} isSpan />
      </p>
    </>
  );
}

function Trend({ percent, before }: { percent: number | null; before: string }): ReactNode {
  if (percent === null) return `Nothing to compare in ${before}`;
  if (percent === 0) return `As in ${before}`;
  const [Icon, word] = percent > 0 ? [TrendingUp, "Up"] : [TrendingDown, "Down"];
  return (
    <>
      <strong className={percent > 0 ? "trend up" : "trend down"}>
        <Icon /> {word} {Math.abs(percent).toLocaleString("en")}%
      </strong>{" "}
      on {before}
    </>
  );
}
