import type { ReactNode } from "react";
import { amount, moneyNumber, shownCurrency } from "../../format/money.ts";
import { kw } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import type { Plan } from "./words.ts";

/* In pixels from the top. Across, everything is in percent, so that text keeps its size at any width. */
const POWER = { top: 24, height: 44 };
const PRICE = { bottom: 156, least: 26, most: 72 };
const HOUR_MS = 3600_000;
const MOST_TICKS = 5;
const LEAST_LABELLED_PERCENT = 12;

/** When it charges, above what energy costs then. */
export function Timeline({ plan, now }: { plan: Plan; now: string | undefined }): ReactNode {
  const { time } = useTimes();
  const { periods, prices, deadline } = plan;
  const startMs = Date.parse(prices[0]?.from ?? deadline);
  const endMs = Math.max(startMs + 60_000, Date.parse(deadline), Date.parse(periods.at(-1)?.from ?? deadline));
  const at = (ms: number): number => Math.min(100, Math.max(0, (100 * (ms - startMs)) / (endMs - startMs)));
  function spans<Item extends { from: string }>(items: Item[]): (Item & { x: number; width: number; toMs: number })[] {
    return items.map((item, index) => {
      const next = items[index + 1];
      const [x, toMs] = [at(Date.parse(item.from)), next ? Date.parse(next.from) : endMs];
      return { ...item, x, toMs, width: at(toMs) - x };
    });
  }

  const charges = spans(periods).filter(({ powerW }) => powerW > 0);
  const mostW = Math.max(...charges.map(({ powerW }) => powerW));
  const perKwhs = prices.map(({ perKwh }) => moneyNumber(perKwh));
  const dearest = Math.max(...perKwhs);
  const stepMs = Math.ceil((endMs - startMs) / MOST_TICKS / HOUR_MS) * HOUR_MS;
  const ticksMs = Array.from(
    { length: MOST_TICKS },
    (_, nth) => Math.floor(startMs / HOUR_MS) * HOUR_MS + (nth + 1) * stepMs,
  );
  const nowAt = now ? at(Date.parse(now)) : undefined;
  const described = charges.map(({ from, toMs, powerW }) => `${time(from)} to ${time(toMs)} at ${kw(powerW)}`);

  return (
    <figure className="plan-timeline">
      <svg role="img" aria-label={`It charges from ${described.join(", and ") || "no time"}`}>
        <rect className="lane" y={POWER.top} width="100%" height={POWER.height} rx="8" />
        {spans(prices).map(({ from, perKwh, x, width }) => {
          const height = Math.max(PRICE.least, (PRICE.most * moneyNumber(perKwh)) / (dearest || 1));
          return (
            <g key={from} className={moneyNumber(perKwh) < dearest ? "price low" : "price"}>
              <rect x={`${x}%`} y={PRICE.bottom - height} width={`${width}%`} height={height} />
              {width > LEAST_LABELLED_PERCENT && (
                <text x={`${x + width / 2}%`} y={PRICE.bottom - 8} textAnchor="middle">
                  {amount(perKwh)}
                </text>
              )}
            </g>
          );
        })}
        {charges.map(({ from, powerW, x, width }, index) => {
          const height = Math.max(4, (POWER.height * powerW) / mostW);
          return (
            <rect
              key={from}
              className="power"
              x={`${x}%`}
              y={POWER.top + POWER.height - height}
              width={`${Math.max(width, 0.5)}%`}
              height={height}
              rx="4"
            >
              <title>{described[index]}</title>
            </rect>
          );
        })}
        <Marker
          kind="deadline"
          x={at(Date.parse(deadline))}
          label={(nowAt ?? 0) < at(Date.parse(deadline)) - 38 || nowAt === undefined ? "Deadline" : ""}
        />
        {now && nowAt !== undefined && <Marker kind="now" x={nowAt} label={`Now ${time(now)}`} />}
        <text y={PRICE.bottom + 18}>{time(startMs)}</text>
        {ticksMs
          .filter((ms) => at(ms) > 1.6 * LEAST_LABELLED_PERCENT && at(ms) < 100 - 1.6 * LEAST_LABELLED_PERCENT)
          .map((ms) => (
            <text key={ms} x={`${at(ms)}%`} y={PRICE.bottom + 18} textAnchor="middle">
              {time(ms)}
            </text>
          ))}
        <text x="100%" y={PRICE.bottom + 18} textAnchor="end">
          {time(endMs)}
        </text>
      </svg>
      <figcaption className="row note">
        <span className="key power">{charges.length > 0 ? `Up to ${kw(mostW)}` : "No power"}</span>
        <span className="key price">{shownCurrency().code} per kWh</span>
        {Math.min(...perKwhs) < dearest && <span className="key low">Off-peak</span>}
      </figcaption>
    </figure>
  );
}

function Marker({ kind, x, label }: { kind: string; x: number; label: string }): ReactNode {
  const anchor = x < LEAST_LABELLED_PERCENT ? "start" : x > 100 - LEAST_LABELLED_PERCENT ? "end" : "middle";
  return (
    <g className={kind}>
      <line x1={`${x}%`} x2={`${x}%`} y1={POWER.top - 6} y2={PRICE.bottom} />
      <text x={`${x}%`} y="12" textAnchor={anchor}>
        {label}
      </text>
    </g>
  );
}
