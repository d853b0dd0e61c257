import { formatAmount, type SessionView } from "../sdk/index.ts";
import { chg, duration, kwh } from "./format.ts";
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

/** Returns a function to call with each state of one session. It prints each step once, even one that it missed. */
export function createSessionPrinter(): (session: SessionView) => void {
  const printed = new Set<string>();
  let lastProgress = "";

  function printOnce(label: string, text: string, transactionHash?: string | null): void {
    if (!printed.has(label)) printStep(label, text, transactionHash);
    printed.add(label);
  }

  return (session) => {
    const { status, budget, stopReason, startTransactionHash, endTransactionHash } = session;
    printOnce("Signed", `an order to pay at most ${chg(budget)}, with no gas and no approval`);
    if (startTransactionHash) printOnce("Escrowed", `${chg(budget)} waits in the contract`, startTransactionHash);
    if (session.startedAt)
      printOnce("Started", `connector ${session.connectorId} of ${session.stationId} is delivering`);
    if (stopReason) printOnce("Stopping", STOP_REASONS[stopReason] ?? stopReason);

    const progress = status === "charging" ? progressLine(session) : lastProgress;
    if (progress !== lastProgress) printLive(progress);
    lastProgress = progress;

    if (status === "held") {
      const reasons = session.holdReasons.map(({ detail }) => detail).join(" ");
      printOnce("Held", `${reasons} Unless the operator decides sooner, it settles at ${session.heldUntil}.`);
    }
    if (status === "settled") {
      printOnce("Settled", `the contract priced ${kwh(session.energyWh)} at ${chg(session.cost)}`, endTransactionHash);
      printOnce("Refunded", `${chg(session.refund ?? 0n)} is back in the driver's wallet`);
      const rewards = [session.driverReward, session.stationReward].map((reward) => chg(reward ?? 0n));
      printOnce("Rewarded", `${rewards[0]} for the driver and ${rewards[1]} for the station, to claim`);
    }
    if (status === "cancelled" && endTransactionHash) printOnce("Refunded", `all ${chg(budget)}`, endTransactionHash);
  };
}

function progressLine({ energyWh, cost, powerW, stateOfChargePercent, chargingSeconds }: SessionView): string {
  const parts = [
    kwh(energyWh).padStart(10),
    `${Number(formatAmount(BigInt(cost))).toFixed(2)} CHG`.padStart(10),
    powerW ? `${Math.round(powerW / 1000)} kW` : "",
    duration(chargingSeconds),
  ];
  const battery = stateOfChargePercent === null ? "" : `${batteryBar(stateOfChargePercent)} `;
  return `  ${"Charging".padEnd(LABEL_WIDTH)} ${battery}${safe(parts.filter(Boolean).join("  "))}`;
}

function batteryBar(reportedPercent: number): string {
  const percent = Math.min(100, Math.max(0, Math.round(reportedPercent)));
  const full = Math.round((BAR_WIDTH * percent) / 100);
  const bar = paint("green", "█".repeat(full)) + paint("dim", "░".repeat(BAR_WIDTH - full));
  return `${bar} ${String(percent).padStart(3)}%`;
}

export function printReceipt(session: SessionView): void {
  const offPeak = session.offPeakWh > 0 ? `, of which ${kwh(session.offPeakWh)} off-peak` : "";
  const idle = session.idleSeconds > 0 ? `, ${duration(session.idleSeconds)} idle` : "";
  print(paint("bold", "\nReceipt"));
  printRows([
    ["Session", session.id],
    ["Station", `${session.stationId}, connector ${session.connectorId}`],
    ["Energy", `${kwh(session.energyWh)}${offPeak}`],
    ["Time", `${duration(session.chargingSeconds)} charging${idle}`],
    ["Prepaid", chg(session.budget)],
    ["Paid", chg(session.cost)],
    ["Refund", chg(session.refund ?? 0n)],
    ["Reward", chg(session.driverReward ?? 0n)],
    ["Settled", session.endTransactionHash ?? ""],
  ]);
}
