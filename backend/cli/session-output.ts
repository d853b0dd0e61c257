import { type Currency, formatValue, isChg, roundShares, SUM_DECIMALS } from "../domain/pricing/currency.ts";
import type { SessionView } from "../sdk/index.ts";
import { duration, kwh, money, moneyAndChg } from "./format.ts";
import { paint, print, printLive, printRows, safe } from "./terminal.ts";

const LABEL_WIDTH = 9;
const BAR_WIDTH = 16;

const STOP_REASONS: Record<string, string> = {
  driver: "you asked for it",
  operator: "the operator asked for it",
  budget: "the prepayment is nearly used",
  expiry: "the session is about to expire",
};

/** A finished step, and the transaction that proves it. */
export function printStep(label: string, text: string, transactionHash?: string | null): void {
  print(`${paint("green", "✓")} ${paint("bold", label.padEnd(LABEL_WIDTH))} ${safe(text)}`);
  if (transactionHash) print(paint("dim", `${" ".repeat(LABEL_WIDTH + 3)}${safe(transactionHash)}`));
}

export function printPurchase(bought: { chg: bigint; transactionHash: string }, currency: Currency): void {
  printStep("Bought", `${moneyAndChg(bought.chg, currency)}, with one signature and no gas`, bought.transactionHash);
}

/** Returns a function to call with each state of one session. It prints each step once, even one that it missed. */
export function createSessionPrinter(currency: Currency): (session: SessionView) => void {
  const printed = new Set<string>();
  let lastProgress = "";

  function printOnce(label: string, text: string, transactionHash?: string | null): void {
    if (!printed.has(label)) printStep(label, text, transactionHash);
    printed.add(label);
  }

  return (session) => {
    const { status, budget, stopReason, startTransactionHash, endTransactionHash } = session;
    printOnce("Signed", `an order to pay at most ${money(budget, currency)}, with no gas and no approval`);
    if (startTransactionHash)
      printOnce("Escrowed", `${money(budget, currency)} waits in the contract`, startTransactionHash);
    if (session.startedAt)
      printOnce("Started", `connector ${session.connectorId} of ${session.stationId} is delivering`);
    if (stopReason) printOnce("Stopping", STOP_REASONS[stopReason] ?? stopReason);

    const progress = status === "charging" ? progressLine(session, currency) : lastProgress;
    if (progress !== lastProgress) printLive(progress);
    lastProgress = progress;

    if (status === "held") {
      const reasons = session.holdReasons.map(({ detail }) => detail).join(" ");
      printOnce("Held", `${reasons} Unless the operator decides sooner, it settles at ${session.heldUntil}.`);
    }
    if (session.decision?.action === "waive") printOnce("Waived", "the operator has decided that it costs nothing");
    if (status === "settled") {
      printOnce(
        "Settled",
        `the contract priced ${kwh(session.energyWh)} at ${money(session.cost, currency)}`,
        endTransactionHash,
      );
      printOnce("Refunded", `${money(refundShown(session, currency), currency)} is back in the driver's wallet`);
      const rewards = [session.driverReward, session.stationReward].map((reward) => money(reward ?? 0n, currency));
      printOnce("Rewarded", `${rewards[0]} for the driver and ${rewards[1]} for the station, to claim`);
    }
    if (status === "cancelled" && endTransactionHash)
      printOnce("Refunded", `all ${money(budget, currency)}`, endTransactionHash);
  };
}

/** Rounded so that it and the cost add up to the prepayment as they are written. CHG is not rounded. */
function refundShown({ cost, refund }: SessionView, currency: Currency): bigint {
  const exact = BigInt(refund ?? 0n);
  return isChg(currency) ? exact : (roundShares([BigInt(cost), exact], currency, SUM_DECIMALS)[1] ?? 0n);
}

function progressLine(
  { energyWh, cost, powerW, stateOfChargePercent, chargingSeconds, outOfReach }: SessionView,
  currency: Currency,
): string {
  const parts = [
    kwh(energyWh).padStart(10),
    `${Number(formatValue(BigInt(cost), currency)).toFixed(2)} ${currency.code}`.padStart(10),
    powerW && !outOfReach ? `${Math.round(powerW / 1000)} kW` : "",
    duration(chargingSeconds),
    outOfReach ? "(the charger is out of reach: unplug the car to stop)" : "",
  ];
  const battery = stateOfChargePercent === null ? "" : `${batteryBar(stateOfChargePercent)} `;
  return `  ${(outOfReach ? "Last seen" : "Charging").padEnd(LABEL_WIDTH)} ${battery}${safe(parts.filter(Boolean).join("  "))}`;
}

function batteryBar(reportedPercent: number): string {
  const percent = Math.min(100, Math.max(0, Math.round(reportedPercent)));
  const full = Math.round((BAR_WIDTH * percent) / 100);
  const bar = paint("green", "█".repeat(full)) + paint("dim", "░".repeat(BAR_WIDTH - full));
  return `${bar} ${String(percent).padStart(3)}%`;
}

export function printReceipt(session: SessionView, currency: Currency): void {
  const offPeak = session.offPeakWh > 0 ? `, of which ${kwh(session.offPeakWh)} off-peak` : "";
  const idle = session.idleSeconds > 0 ? `, ${duration(session.idleSeconds)} idle` : "";
  print(paint("bold", "\nReceipt"));
  printRows([
    ["Session", session.id],
    ["Station", `${session.stationId}, connector ${session.connectorId}`],
    ["Energy", `${kwh(session.energyWh)}${offPeak}`],
    ["Time", `${duration(session.chargingSeconds)} charging${idle}`],
    ["Prepaid", money(session.budget, currency)],
    ["Paid", moneyAndChg(session.cost, currency)],
    ["Refund", money(refundShown(session, currency), currency)],
    ["Reward", money(session.driverReward ?? 0n, currency)],
    ["Settled", session.endTransactionHash ?? ""],
  ]);
}
