import { encodeFunctionData, parseEventLogs, zeroAddress } from "viem";
import { wire } from "../../api/schemas/common.ts";
import type { Currency } from "../../domain/pricing/currency.ts";
import { price } from "../../domain/pricing/price.ts";
import { FREE_TARIFF, hasOffPeakWindow, NO_USAGE, type Tariff, type Usage } from "../../domain/pricing/tariff.ts";
import { connect } from "../contract-call/connect.ts";
import type { SendOptions } from "../contract-call/options.ts";
import { submit } from "../contract-call/submit.ts";
import * as read from "../contract-call/values.ts";
import { money, tariffInWords } from "../format.ts";
import { deploymentsCurrency } from "../money.ts";
import { print, printRows, warn } from "../terminal.ts";

export interface TariffOptions extends SendOptions {
  preview?: boolean;
  startFee?: string;
  perKwh?: string;
  perMinute?: string;
  idlePerMinute?: string;
  idleGrace?: string;
  offPeak?: string;
  offPeakPerKwh?: string;
  timeZone?: string;
}

const PRICE_BITS = 80;
const SLOW: Usage = { ...NO_USAGE, energyWh: 20_000, chargingSeconds: 7200 };

export async function createTariff(options: TariffOptions): Promise<void> {
  const currency = deploymentsCurrency(options.deployment);
  const tariff = readTariff(options, currency);
  const rows = tariffRows(tariff, currency);
  // Standard output is then the JSON alone.
  if (options.calldata) for (const row of rows) warn(row.join(": "));
  else printRows(rows);
  if (options.preview) return;

  const { client, at } = await connect(options);
  const data = encodeFunctionData({ abi: at.abi, functionName: "createTariff", args: [tariff] });
  const receipt = await submit(client, { to: at.address, data, likelySender: zeroAddress }, options);
  if (!receipt) return;
  for (const { args } of parseEventLogs({ abi: at.abi, eventName: "TariffCreated", logs: receipt.logs })) {
    print(`Created tariff ${args.tariffId}. Use it with: chargecoin station set-tariff ID ${args.tariffId}`);
  }
}

function readTariff(options: TariffOptions, currency: Currency): Tariff {
  const { startFee, perKwh, perMinute, idlePerMinute, idleGrace } = options;
  if ([startFee, perKwh, perMinute, idlePerMinute].every((price) => price === undefined)) {
    throw new Error("give a price, such as --per-kwh 0.35. For a free tariff, give --per-kwh 0");
  }
  if (idleGrace !== undefined && idlePerMinute === undefined) throw new Error("--idle-grace needs --idle-per-minute");
  return {
    ...FREE_TARIFF,
    startFee: read.amount(startFee ?? "0", "--start-fee", PRICE_BITS, currency),
    perKwh: read.amount(perKwh ?? "0", "--per-kwh", PRICE_BITS, currency),
    perMinute: read.amount(perMinute ?? "0", "--per-minute", PRICE_BITS, currency),
    idlePerMinute: read.amount(idlePerMinute ?? "0", "--idle-per-minute", PRICE_BITS, currency),
    idleGraceSeconds: read.seconds(idleGrace ?? "0s", "--idle-grace"),
    ...readOffPeak(options, currency),
  };
}

/** A window without its price would give energy away every night. */
function readOffPeak({ offPeak, offPeakPerKwh, timeZone }: TariffOptions, currency: Currency): Partial<Tariff> {
  const missing = [offPeak, offPeakPerKwh, timeZone].filter((part) => part === undefined).length;
  if (missing === 3) return {};
  if (missing > 0) throw new Error("--off-peak, --off-peak-per-kwh and --time-zone go together");
  const [offPeakStartMinute, offPeakEndMinute, ...more] = offPeak?.split(/[-–]/).map(minuteOfDay) ?? [];
  if (offPeakEndMinute === undefined || more.length > 0 || offPeakStartMinute === offPeakEndMinute) {
    throw new Error("--off-peak must be two different times, such as 22:00-06:00");
  }
  return {
    offPeakStartMinute,
    offPeakEndMinute,
    offPeakPerKwh: read.amount(offPeakPerKwh, "--off-peak-per-kwh", PRICE_BITS, currency),
    timeZone: read.timeZone(timeZone, "--time-zone"),
  };
}

function minuteOfDay(text: string): number {
  if (text.trim() === "24:00") return 0;
  const [, hour, minute] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text.trim()) ?? [];
  if (hour === undefined) throw new Error("--off-peak must be in 24-hour times, such as 22:00-06:00");
  return Number(hour) * 60 + Number(minute);
}

/** Its prices, then what some typical sessions would cost. */
export function tariffRows(tariff: Tariff, currency: Currency): string[][] {
  const example = (usage: Usage, words: string): string[] => [
    "Example",
    `${money(price(tariff, usage), currency)} for ${words}`,
  ];
  const offPeak = example({ ...SLOW, offPeakWh: SLOW.energyWh }, "20 kWh in 2 hours, off-peak");
  return [
    ["Prices", tariffInWords({ id: 0, ...wire(tariff) }, currency)],
    example({ ...NO_USAGE, energyWh: 40_000, chargingSeconds: 1800 }, "40 kWh in 30 minutes"),
    example(SLOW, "20 kWh in 2 hours"),
    example({ ...SLOW, idleSeconds: 3600 }, "20 kWh in 2 hours, then an hour idle"),
    ...(hasOffPeakWindow(tariff) ? [offPeak] : []),
  ];
}
