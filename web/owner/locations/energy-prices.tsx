import "../owner.css";
import { type ReactNode, useState } from "react";
import type { EnergyPricesView } from "../../../backend/api/routes/owner/energy-prices.ts";
import type { OwnedLocationView } from "../../../backend/api/schemas/location.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { money, offeredText, shownCurrency } from "../../format/money.ts";
import { kwh } from "../../format/quantities.ts";
import { zoneName } from "../../format/time-zones.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Fact, Facts } from "../../ui/card.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Form } from "../../ui/field.tsx";
import { readMoney } from "../../ui/number-fields.tsx";
import { Loaded } from "../../ui/states.tsx";

type Props = { location: OwnedLocationView };

const HOURS = [...Array(24).keys()];

export function EnergySaving({ location: { id } }: Props): ReactNode {
  const { data } = useApi("GET /api/owner/locations/{id}/energy-saving", {
    params: { id },
    live: ["location"],
    everyMs: 60_000,
  });
  if (!data) return null;
  const { sessions, energyWh, cost, costAtOnce, saved } = data;
  if (sessions === 0) return <p className="note">What planned charges save on your energy will show here.</p>;
  return (
    <Facts>
      <Fact
        label="Charging at once"
        detail={`${kwh(energyWh)} in ${sessions} planned ${sessions === 1 ? "charge" : "charges"}, over 30 days`}
      >
        {money(costAtOnce)}
      </Fact>
      <Fact label="As planned">{money(cost)}</Fact>
      <Fact total label="Saved on your energy">
        {money(saved)}
      </Fact>
    </Facts>
  );
}

export function EnergyPricesDialog({ location, onClose }: Props & { onClose(): void }): ReactNode {
  const query = useApi("GET /api/owner/locations/{id}/energy-prices", { params: { id: location.id } });
  return (
    <Dialog
      title="Energy prices"
      description={`What you pay, in ${shownCurrency().code} a kWh, from each hour in ${zoneName(location.timeZone)}. Among hours that cost a driver the same, plans take your cheapest.`}
      onClose={onClose}
    >
      <Loaded query={query}>
        {(saved) => <PricesForm key={String(saved.daily)} location={location} saved={saved} onClose={onClose} />}
      </Loaded>
    </Dialog>
  );
}

function textOf(perKwh: string): string {
  return perKwh.startsWith("-") ? `-${offeredText(perKwh.slice(1))}` : offeredText(perKwh);
}

function readPrice(text: string, saved: string | undefined): bigint | undefined {
  if (saved !== undefined && text === textOf(saved)) return BigInt(saved);
  const [, minus, digits = ""] = /^\s*([-−])?(.*)$/.exec(text) ?? [];
  const price = readMoney(digits);
  return minus && price ? -price : price;
}

function PricesForm({ location, saved, onClose }: Props & { saved: EnergyPricesView; onClose(): void }): ReactNode {
  const [texts, setTexts] = useState(
    HOURS.map((hour) =>
      saved.daily?.[hour] && saved.daily[hour] !== saved.daily[hour - 1] ? textOf(saved.daily[hour]) : "",
    ),
  );
  const typed = texts.map((text, hour) => readPrice(text, saved.daily?.[hour]));
  const isWrong = (hour: number): boolean => Boolean(texts[hour]?.trim()) && typed[hour] === undefined;
  // The day's last price goes on past midnight.
  const filled = HOURS.flatMap(
    (hour) => [...typed, ...typed.slice(0, hour + 1)].findLast((price) => price !== undefined) ?? [],
  ).map(String);
  const body = { daily: filled.length > 0 ? filled : null, hours: saved.hours };
  const saving = useAction(
    () => callApi("PUT /api/owner/locations/{id}/energy-prices", { params: { id: location.id }, body }),
    {
      done: "Saved",
      onDone: onClose,
    },
  );
  return (
    <Form onSubmit={() => HOURS.some(isWrong) || saving.mutate()}>
      <p className="note">An empty hour has the price of the hour before. Empty them all to have no prices.</p>
      <div className="hourly-prices">
        {HOURS.map((hour) => (
          <Field
            key={hour}
            label={`${String(hour).padStart(2, "0")}:00`}
            placeholder={filled[hour] && textOf(filled[hour])}
            error={isWrong(hour) ? "No price" : undefined}
            value={texts[hour]}
            onValue={(text) => setTexts(texts.with(hour, text))}
          />
        ))}
      </div>
      {saved.hours.length > 0 && (
        <p className="note">{saved.hours.length} single hours were given through the API. They stay, and come first.</p>
      )}
      <SubmitButton label="Save the prices" action={saving} size="large" />
    </Form>
  );
}
