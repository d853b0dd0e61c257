import { wire } from "../../api/schemas/common.ts";
import { price } from "../../domain/pricing/price.ts";
import { hasOffPeakWindow, NO_USAGE, type Tariff, type Usage } from "../../domain/pricing/tariff.ts";
import { chg, tariffInWords } from "../format.ts";

const SLOW: Usage = { ...NO_USAGE, energyWh: 20_000, chargingSeconds: 7200 };

/** Its prices, then what some typical sessions would cost. */
export function tariffRows(tariff: Tariff): string[][] {
  const example = (usage: Usage, words: string): string[] => ["Example", `${chg(price(tariff, usage))} for ${words}`];
  const offPeak = example({ ...SLOW, offPeakWh: SLOW.energyWh }, "20 kWh in 2 hours, off-peak");
  return [
    ["Prices", tariffInWords({ id: 0, ...wire(tariff) })],
    example({ ...NO_USAGE, energyWh: 40_000, chargingSeconds: 1800 }, "40 kWh in 30 minutes"),
    example(SLOW, "20 kWh in 2 hours"),
    example({ ...SLOW, idleSeconds: 3600 }, "20 kWh in 2 hours, then an hour idle"),
    ...(hasOffPeakWindow(tariff) ? [offPeak] : []),
  ];
}
