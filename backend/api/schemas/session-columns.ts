import { formatUnits } from "viem";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { type Currency, formatValue, isChg } from "../../domain/pricing/currency.ts";
import { cardHint, cardNumberOf } from "../../domain/sessions/card.ts";
import { fundingOf, type Session, shortfallOf } from "../../domain/sessions/session.ts";
import { zoneOffset } from "../../domain/time/time-zone.ts";
import type { Column } from "../../platform/spreadsheet/columns.ts";

type Read<Value> = (session: Session) => Value | null | undefined;

function text(title: string, widthChars: number, read: Read<string>): Column<Session> {
  return { title, widthChars, kind: "text", read: (session) => read(session) ?? null };
}

function numberColumn<Value>(kind: "whole" | "decimal", unit: string, write: (value: Value) => string) {
  return (name: string, read: Read<Value>): Column<Session> => ({
    title: name + unit,
    widthChars: (name + unit).length + 4,
    kind,
    read: (session) => {
      const value = read(session) ?? null;
      return value === null ? null : write(value);
    },
  });
}

const count = numberColumn<number>("whole", "", String);
const seconds = numberColumn<number>("whole", " (s)", String);
const kwh = numberColumn("decimal", " (kWh)", (wh: number) => formatUnits(BigInt(wh), 3));
const chg = numberColumn("decimal", " (CHG)", formatAmount);

const AMOUNTS: Record<"driver" | "owner", Record<string, Read<bigint>>> = {
  driver: {
    Cost: ({ bill }) => bill?.cost,
    Refund: ({ bill }) => bill?.refund,
    Reward: ({ bill }) => bill?.driverReward,
  },
  owner: {
    Revenue: ({ bill }) => bill?.cost,
    Shortfall: shortfallOf,
    Reward: ({ bill }) => bill?.stationReward,
  },
};

/** The columns of an export. Amounts come from the chain and are empty until then, so that a column's sum is exact. */
export function sessionColumns(
  reader: "driver" | "owner",
  timeZone: string,
  currency: Currency,
  { cardNames, generatedUntilMs }: { cardNames: Map<string, string>; generatedUntilMs?: number },
): Column<Session>[] {
  const time = (name: string, field: "createdAtMs" | "startedAtMs" | "endedAtMs"): Column<Session> => ({
    title: `${name} (${timeZone})`,
    widthChars: Math.max(20, name.length + timeZone.length + 5),
    kind: "time",
    read: ({ [field]: atMs }) => (atMs === null ? null : atMs + zoneOffset(timeZone, atMs).offsetMs),
  });
  const inCurrency = numberColumn("decimal", ` (${currency.code})`, (amount: bigint) => formatValue(amount, currency));
  const money = (isChg(currency) ? [chg] : [inCurrency, chg]).flatMap((column) =>
    Object.entries(AMOUNTS[reader]).map(([name, read]) => column(name, read)),
  );
  return [
    time("Created", "createdAtMs"),
    text("Station", 28, ({ stationName }) => stationName),
    text("Station id", 18, ({ stationId }) => stationId),
    count("Connector", ({ connectorId }) => connectorId),
    text("Status", 12, ({ status }) => status),
    kwh("Energy", ({ usage }) => usage.energyWh),
    ...money,
    ...(reader === "owner" ? [text("Driver", 45, ({ driver }) => driver)] : []),
    time("Started", "startedAtMs"),
    time("Ended", "endedAtMs"),
    kwh("Off-peak", ({ usage }) => usage.offPeakWh),
    seconds("Charging", ({ usage }) => usage.chargingSeconds),
    seconds("Idle", ({ usage }) => usage.idleSeconds),
    text("Funding", 13, fundingOf),
    count("Tariff", ({ tariffId }) => tariffId),
    text("Session", 38, ({ id }) => id),
    text("Transaction", 70, ({ endTransactionHash }) => endTransactionHash),
    ...(generatedUntilMs ? [text("Origin", 12, (it) => (it.createdAtMs < generatedUntilMs ? "generated" : null))] : []),
    ...(reader === "owner"
      ? [text("Card", 10, cardHint)]
      : [
          text("Card", 20, cardNumberOf),
          text("Card name", 20, ({ cardId }) => cardNames.get(cardId ?? "")),
          text("Vehicle", 20, ({ vehicleName }) => vehicleName),
        ]),
    text("Remark", 16, remarkOn),
  ];
}

/** What the status alone would hide. */
function remarkOn({ control, decision }: Session): string | null {
  if (control.isGift) return "free of charge";
  return decision?.action === "waive" ? "waived" : null;
}
