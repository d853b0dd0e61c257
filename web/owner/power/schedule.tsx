import type { ReactNode } from "react";
import { useAction } from "../../api/use-action.ts";
import { kw } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import { Button } from "../../ui/button.tsx";
import { Card, Stat, Stats } from "../../ui/card.tsx";
import { TimeChart } from "../../ui/charts.tsx";
import { Segments, Select } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { type CommandInput, sendCommand } from "../commands/send.ts";
import { connectorOptions, type PowerProps } from "./words.ts";

export type View = Required<Pick<CommandInput<"get-composite-schedule">, "connectorId" | "durationSeconds">>;

const SPANS: Record<string, string> = { 86400: "24 hours", 604800: "7 days" };

export function Schedule({
  station,
  power,
  view,
  onView,
}: PowerProps & { view: View; onView(view: View): void }): ReactNode {
  const { time, dateTime } = useTimes();
  // An answer holds only for the view and the profiles that it was asked about.
  const subject = JSON.stringify([view, power.profiles]);
  const asking = useAction((_subject: string) => sendCommand(station.id, "get-composite-schedule", view));
  const isAsked = asking.variables === subject;
  const told = isAsked ? asking.data : undefined;
  const { periods, to } = told ?? power.schedule;
  const [present, next] = periods;
  const last = periods.at(-1);
  const isSoon = present && next && Date.parse(next.from) - Date.parse(present.from) < 86_400_000;

  return (
    <Card
      title="Composite schedule"
      description={
        told
          ? "As the charger reports it, with any limits of its own."
          : "What the limits and profiles below add up to."
      }
      actions={
        <Button size="small" busy={asking.isPending} disabled={!station.online} onClick={() => asking.mutate(subject)}>
          Ask the charger
        </Button>
      }
    >
      <ErrorNotice error={isAsked ? asking.error : null} />
      <div className="row spread">
        <Select
          label="Schedule of"
          hideLabel
          value={String(view.connectorId)}
          options={connectorOptions(station)}
          onValue={(value) => onView({ ...view, connectorId: Number(value) })}
        />
        <Segments
          label="Span"
          value={String(view.durationSeconds)}
          options={SPANS}
          onValue={(value) => onView({ ...view, durationSeconds: Number(value) })}
        />
      </div>
      {present && last ? (
        <>
          <Stats>
            <Stat
              label="Allowed now"
              value={kw(present.powerW)}
              hint={
                present.powerW === 0 &&
                (told && power.site ? "Until a car has its share" : "Paused, at no cost to drivers")
              }
            />
            {next && (
              <Stat label="Next" value={kw(next.powerW)} hint={`From ${(isSoon ? time : dateTime)(next.from)}`} />
            )}
          </Stats>
          <TimeChart
            label="The power allowed over time"
            stepped
            points={[...periods, { ...last, from: to }]}
            atMs={({ from }) => Date.parse(from)}
            series={{ name: "Allowed", unit: "kW", value: ({ powerW }) => powerW / 1000 }}
          />
        </>
      ) : (
        <p className="muted">The charger reports no limit.</p>
      )}
    </Card>
  );
}
