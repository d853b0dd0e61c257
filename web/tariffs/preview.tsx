import { type ReactNode, useState } from "react";
import { type PriceLine, price, priceLines } from "../../backend/domain/pricing/price.ts";
import { hasOffPeakWindow, type Tariff, type Usage } from "../../backend/domain/pricing/tariff.ts";
import { exactMoney, money, roundShares } from "../format/money.ts";
import { duration, kw, kwh } from "../format/quantities.ts";
import { Card, Fact, Facts, SingleStat } from "../ui/card.tsx";
import { Segments } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";

const EXAMPLES = [
  { value: "short", label: "Top-up", energyWh: 10_000, idleSeconds: 0 },
  { value: "full", label: "Full charge", energyWh: 50_000, idleSeconds: 0 },
  { value: "late", label: "Left idle", energyWh: 50_000, idleSeconds: 3600 },
] as const;

const LINES: Record<PriceLine["item"], [label: string, quantity?: (amount: number) => string, unit?: string]> = {
  startFee: ["Start fee"],
  energy: ["Energy", kwh, "kWh"],
  offPeakEnergy: ["Off-peak energy", kwh, "kWh"],
  chargingTime: ["Charging time", duration, "minute"],
  idleTime: ["Idle time", duration, "minute"],
};

/** What a driver would pay, by the same rule as the contract's. */
export function PricePreview({ tariff, ratedPowerW }: { tariff?: Tariff; ratedPowerW: number }): ReactNode {
  const [chosen, choose] = useState<string>("short");
  const { energyWh, idleSeconds } = EXAMPLES.find(({ value }) => value === chosen) ?? EXAMPLES[0];
  const usage = {
    energyWh,
    offPeakWh: 0,
    idleSeconds,
    chargingSeconds: Math.round((energyWh * 60) / ratedPowerW) * 60,
  };
  const idle = idleSeconds > 0 ? `, then ${duration(idleSeconds)} idle` : "";
  return (
    <Card
      title="Price preview"
      description={`${kwh(energyWh)} at ${kw(ratedPowerW)} in ${duration(usage.chargingSeconds)}${idle}`}
    >
      <Segments label="Example" value={chosen} options={EXAMPLES} onValue={choose} />
      {tariff ? <Bill tariff={tariff} usage={usage} /> : <Notice>Complete the marked fields to see the price.</Notice>}
    </Card>
  );
}

function Bill({ tariff, usage }: { tariff: Tariff; usage: Usage }): ReactNode {
  const lines = priceLines(tariff, usage).filter(({ amount }) => amount > 0n);
  const shares = roundShares(lines.map(({ amount }) => amount));
  const offPeak = hasOffPeakWindow(tariff) && price(tariff, { ...usage, offPeakWh: usage.energyWh });
  return (
    <>
      <SingleStat large label="The driver pays, and you earn" value={money(price(tariff, usage))} />
      {lines.length === 0 && <Notice tone="warn">At these prices, this charge is free.</Notice>}
      <Facts>
        {lines.map(({ item, quantity, unitPrice }, index) => {
          const [label, write, unit] = LINES[item];
          return (
            <Fact key={item} label={label} detail={write && `${write(quantity)} at ${exactMoney(unitPrice)} a ${unit}`}>
              {money(shares[index] ?? 0n)}
            </Fact>
          );
        })}
        {offPeak !== false && (
          <Fact total label="The same charge off-peak">
            {money(offPeak)}
          </Fact>
        )}
      </Facts>
    </>
  );
}
