import type { ReactNode } from "react";
import type { TariffView } from "../../backend/api/schemas/tariff.ts";
import { exactMoney } from "../format/money.ts";
import { duration } from "../format/quantities.ts";
import { zoneName } from "../format/time-zones.ts";
import { Fact, Facts } from "../ui/card.tsx";

interface Part {
  label: string;
  price: string;
  per: string;
  detail?: string;
}

const OFF_PEAK = "Off-peak energy";

/** The parts that cost something, the weightiest first. */
function partsOf(tariff: Omit<TariffView, "id">): Part[] {
  const { offPeakStartMinute: from, offPeakEndMinute: to, idleGraceSeconds } = tariff;
  const grace = idleGraceSeconds > 0 ? `, after ${duration(idleGraceSeconds)}` : "";
  const window = `${clockTime(from)} to ${clockTime(to)}, ${zoneName(tariff.timeZone)}`;
  const costly = (part: Part): Part[] => (part.price === "0" ? [] : [part]);
  return [
    ...costly({ label: "Energy", price: tariff.perKwh, per: " / kWh" }),
    ...(from === to
      ? []
      : [{ label: OFF_PEAK, price: tariff.offPeakPerKwh, per: " / kWh", detail: `Instead, from ${window}` }]),
    ...costly({ label: "Charging time", price: tariff.perMinute, per: " / min" }),
    ...costly({ label: "Start fee", price: tariff.startFee, per: "" }),
    ...costly({
      label: "Idle time",
      price: tariff.idlePerMinute,
      per: " / min",
      detail: `When not charging${grace}`,
    }),
  ];
}

export function clockTime(minute: number): string {
  return [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** The main price, the one that replaces it off-peak, and the names of those that are added. */
export function PriceSummary({ tariff }: { tariff: TariffView }): ReactNode {
  const parts = partsOf(tariff);
  const offPeak = parts.find(({ label }) => label === OFF_PEAK);
  const [main, ...others] = parts.filter((part) => part !== offPeak);
  const notes = [
    offPeak && `(${exactMoney(offPeak.price)}${main?.label === "Energy" ? "" : offPeak.per} off-peak)`,
    others.length > 0 && `+ ${others.map(({ label }) => label.toLowerCase()).join(", ")}`,
  ].filter(Boolean);
  return (
    <p>
      <strong>{main ? `${exactMoney(main.price)}${main.per}` : "Free"}</strong>
      {notes.length > 0 && <span className="note"> {notes.join(" ")}</span>}
    </p>
  );
}

export function PriceList({ tariff }: { tariff: Omit<TariffView, "id"> }): ReactNode {
  const parts = partsOf(tariff);
  return (
    <Facts>
      {parts.map(({ label, price, per, detail }) => (
        <Fact key={label} label={label} detail={detail}>
          {exactMoney(price)}
          {per}
        </Fact>
      ))}
      {parts.length === 0 && <Fact label="Charging">Free</Fact>}
    </Facts>
  );
}
