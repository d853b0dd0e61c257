import { lazy, type ReactNode, Suspense, useState } from "react";
import type { ReadingView } from "../../backend/api/schemas/readings.ts";
import type { SessionView } from "../../backend/sdk/index.ts";
import { useApi } from "../api/use-api.ts";
import { moneyNumber, shownCurrency } from "../format/money.ts";
import { Card } from "../ui/card.tsx";
import type { Series } from "../ui/charts.tsx";
import { Segments } from "../ui/field.tsx";
import { Loaded, Loading } from "../ui/states.tsx";

// The figures and the button that stops the charge do not wait for the chart's library.
const TimeChart = lazy(async () => ({ default: (await import("../ui/charts.tsx")).TimeChart<ReadingView> }));

const SERIES = {
  Power: { name: "Power", unit: "kW", value: ({ powerW }) => (powerW === null ? null : powerW / 1000) },
  Energy: { name: "Energy", unit: "kWh", value: ({ energyWh }) => energyWh / 1000 },
  Cost: { name: "Cost", unit: "", value: ({ cost }) => moneyNumber(cost) },
  Meter: { name: "The meter's own register", unit: "kWh", value: ({ registerWh }) => registerWh / 1000 },
} satisfies Record<string, Series<ReadingView>>;

type Shown = keyof typeof SERIES;

const OPTIONS = (Object.keys(SERIES) as Shown[]).map((value) => ({ value, label: value }));

interface Props {
  session: SessionView;
  /** The operator reads it as the driver does. */
  api?: "customer" | "owner";
  token?: string;
  first?: Shown;
}

export function ReadingsChart({ session, api = "customer", token, first = "Power" }: Props): ReactNode {
  const { id, funding, budget } = session;
  // The other three show what is billed, and so hide the fall or the jump that is in doubt.
  const options = OPTIONS.filter(({ value }) => value !== "Meter" || session.holdReasons.length > 0);
  const [shown, setShown] = useState(first);
  const readings = useApi(`GET /api/${api}/sessions/{id}/readings`, {
    params: { id },
    token,
    live: [{ type: "session", id }],
  });
  const unit = shown === "Cost" ? shownCurrency().code : SERIES[shown].unit;
  const limit = { name: funding === "deposit" ? "Limit" : "Prepayment", unit, value: () => moneyNumber(budget) };
  return (
    <Card>
      <Segments label="Chart" value={shown} options={options} onValue={setShown} />
      <Loaded query={readings}>
        {({ items }) =>
          items.length < 2 ? (
            <p className="empty note">
              {session.endedAt
                ? "The charger sent too few readings for a chart."
                : "The chart begins with the charger's next reading."}
            </p>
          ) : (
            <Suspense fallback={<Loading />}>
              <TimeChart
                label={`${SERIES[shown].name} during the charge`}
                points={items}
                atMs={({ at }) => Date.parse(at)}
                series={{ ...SERIES[shown], unit }}
                guide={shown === "Cost" ? limit : undefined}
              />
            </Suspense>
          )
        }
      </Loaded>
    </Card>
  );
}
