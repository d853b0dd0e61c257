import type { ReactNode } from "react";
import { Area, Bar, CartesianGrid, ComposedChart, Line, ResponsiveContainer, Tooltip, XAxis, YAxis } from "recharts";
import { timeTicks } from "../format/time-ticks.ts";
import { useTimes } from "../format/times.ts";

export interface Series<Point> {
  name: string;
  /** In the unit that the axis should show. Null leaves a gap. */
  value(point: Point): number | null;
  unit: string;
}

interface Props<Point> {
  /** Says what it shows, to someone who cannot see it. */
  label: string;
  points: Point[];
  series: Series<Point>;
  /** A dashed line on the same axis, such as a trend or a limit. */
  guide?: Series<Point>;
}

const HEIGHT = 220;
const AXIS = { axisLine: false, tickLine: false, tick: { fill: "var(--muted)", fontSize: 12 } };
const figure = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: 2 });
const compact = (value: number): string =>
  value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });

interface TimeProps<Point> extends Props<Point> {
  atMs(point: Point): number;
  /** Each value holds until the next point. */
  stepped?: boolean;
}

export function TimeChart<Point>({ atMs, stepped, ...props }: TimeProps<Point>): ReactNode {
  const { timeZone, dateTime } = useTimes();
  const [fromMs = 0, toMs = 0] = [props.points[0], props.points.at(-1)].map((point) => point && atMs(point));
  const ticks = timeTicks(fromMs, toMs, timeZone);
  return (
    <Frame {...props} x={atMs} heading={(x) => dateTime(Number(x))}>
      <XAxis
        {...AXIS}
        dataKey="x"
        type="number"
        domain={["dataMin", "dataMax"]}
        ticks={[...ticks.keys()]}
        tickFormatter={(atMs: number) => ticks.get(atMs) ?? ""}
        minTickGap={8}
      />
      <Area
        {...mark(props.series)}
        type={stepped ? "stepAfter" : "linear"}
        dataKey="y"
        stroke="var(--chart)"
        strokeWidth={2}
        fill="var(--chart)"
        fillOpacity={0.14}
      />
    </Frame>
  );
}

export function BarChart<Point>({ name, ...props }: Props<Point> & { name(point: Point): string }): ReactNode {
  return (
    <Frame {...props} x={name} heading={String}>
      <XAxis {...AXIS} dataKey="x" minTickGap={24} />
      <Bar {...mark(props.series)} dataKey="y" fill="var(--chart)" radius={[4, 4, 0, 0]} maxBarSize={36} />
    </Frame>
  );
}

function mark<Point>({ name, unit }: Series<Point>): { name: string; unit: string; isAnimationActive: false } {
  return { name, unit: `\u00a0${unit}`, isAnimationActive: false };
}

interface FrameProps<Point> extends Props<Point> {
  x(point: Point): number | string;
  heading(x: ReactNode): string;
  children: ReactNode;
}

function Frame<Point>({ label, points, series, guide, x, heading, children }: FrameProps<Point>): ReactNode {
  const data = points.map((point) => ({ x: x(point), y: series.value(point), guide: guide?.value(point) }));
  return (
    <figure className="chart" aria-label={label}>
      <figcaption className="row note">
        <span className="key">{`${series.name}, ${series.unit}`}</span>
        {guide && <span className="key guide">{guide.name}</span>}
      </figcaption>
      <ResponsiveContainer height={HEIGHT} initialDimension={{ width: 300, height: HEIGHT }}>
        <ComposedChart data={data} margin={{ top: 8, right: 8, bottom: 0, left: 0 }} aria-label={label}>
          <CartesianGrid vertical={false} stroke="var(--line)" />
          <YAxis {...AXIS} width={40} tickFormatter={compact} />
          <Tooltip
            isAnimationActive={false}
            cursor={{ stroke: "var(--line-strong)" }}
            labelFormatter={heading}
            formatter={(value) => figure(Number(value))}
            contentStyle={{ background: "var(--surface)", border: "1px solid var(--line)", borderRadius: 10 }}
            itemStyle={{ color: "var(--ink)", padding: 0 }}
          />
          {children}
          {guide && (
            <Line
              {...mark(guide)}
              dataKey="guide"
              stroke="var(--chart-guide)"
              strokeWidth={2}
              strokeDasharray="5 4"
              dot={false}
            />
          )}
        </ComposedChart>
      </ResponsiveContainer>
    </figure>
  );
}
