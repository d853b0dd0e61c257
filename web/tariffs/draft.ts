import type { TariffView } from "../../backend/api/schemas/tariff.ts";
import { FREE_TARIFF, hasOffPeakWindow, type Tariff } from "../../backend/domain/pricing/tariff.ts";
import { exactMoney, moneyText } from "../format/money.ts";
import { readMoney } from "../ui/number-fields.tsx";
import { clockTime } from "./prices.tsx";

/** A tariff as it stands in a form. */
export type TariffDraft = typeof BLANK_TARIFF;

export type DraftErrors = Partial<Record<keyof TariffDraft, string>>;

export const BLANK_TARIFF = {
  perKwh: "",
  startFee: "",
  perMinute: "",
  idlePerMinute: "",
  graceMinutes: "",
  hasOffPeak: false,
  offPeakPerKwh: "",
  offPeakStart: "22:00",
  offPeakEnd: "06:00",
};

const PRICES = ["perKwh", "startFee", "perMinute", "idlePerMinute", "offPeakPerKwh"] as const;
/** A round figure within the contract's 80 bits. */
const MAX_PRICE = 10n ** 24n;
const MAX_GRACE_MINUTES = 10_080;

export function tariffOf(view: Omit<TariffView, "id">): Tariff {
  const { idleGraceSeconds, offPeakStartMinute, offPeakEndMinute, timeZone } = view;
  const tariff = { ...FREE_TARIFF, idleGraceSeconds, offPeakStartMinute, offPeakEndMinute, timeZone };
  for (const name of PRICES) tariff[name] = BigInt(view[name]);
  return tariff;
}

export function isSameTariff(a: Tariff, b: Tariff): boolean {
  return (Object.keys(FREE_TARIFF) as (keyof Tariff)[]).every((name) => a[name] === b[name]);
}

export function draftOf(tariff: Tariff): TariffDraft {
  const draft = { ...BLANK_TARIFF, graceMinutes: `${tariff.idleGraceSeconds / 60 || ""}` };
  for (const name of PRICES) draft[name] = tariff[name] === 0n ? "" : moneyText(tariff[name]);
  if (!hasOffPeakWindow(tariff)) return draft;
  const [offPeakStart, offPeakEnd] = [clockTime(tariff.offPeakStartMinute), clockTime(tariff.offPeakEndMinute)];
  return { ...draft, hasOffPeak: true, offPeakPerKwh: moneyText(tariff.offPeakPerKwh), offPeakStart, offPeakEnd };
}

/** An empty price is 0. There is a tariff only if there are no errors. */
export function readDraft(draft: TariffDraft, timeZone: string): { tariff?: Tariff; errors: DraftErrors } {
  const errors: DraftErrors = {};
  const tariff = { ...FREE_TARIFF };
  for (const name of PRICES) {
    if (name === "offPeakPerKwh" && !draft.hasOffPeak) continue;
    const price = readMoney(draft[name].trim() || "0");
    if (price === undefined || price > MAX_PRICE) errors[name] = `Enter a price of up to ${exactMoney(MAX_PRICE)}.`;
    else tariff[name] = price;
  }

  const graceMinutes = Number(draft.graceMinutes.replace(",", "."));
  if (graceMinutes >= 0 && graceMinutes <= MAX_GRACE_MINUTES) tariff.idleGraceSeconds = Math.round(graceMinutes * 60);
  else errors.graceMinutes = "Enter minutes, up to a week.";

  if (draft.hasOffPeak) {
    const minuteOf = (time: string): number => Date.parse(`1970-01-01T${time}Z`) / 60_000;
    tariff.offPeakStartMinute = minuteOf(draft.offPeakStart);
    tariff.offPeakEndMinute = minuteOf(draft.offPeakEnd);
    tariff.timeZone = timeZone;
    if (!draft.offPeakPerKwh.trim()) errors.offPeakPerKwh = "Enter a price, or 0 for free.";
    if (Number.isNaN(tariff.offPeakStartMinute)) errors.offPeakStart = "Enter a time.";
    if (Number.isNaN(tariff.offPeakEndMinute) || !hasOffPeakWindow(tariff))
      errors.offPeakEnd = "Enter a time other than the start.";
  }
  return Object.keys(errors).length > 0 ? { errors } : { tariff, errors };
}
