import { constants } from "node:os";
import { Command, Option } from "commander";
import type { History, HistoryOptions } from "../simulator/history/read-history.ts";
import type { Outcome } from "../simulator/replay/read-outcome.ts";
import type { Replay, ReplayOptions } from "../simulator/replay/replay-history.ts";
import { startProgressBar } from "./progress-bar.ts";
import { paint, print, printJson, printRows, safe, warn } from "./terminal.ts";

interface Flags extends HistoryOptions {
  tariff: "fast" | "normal";
  perKwh?: string;
  json?: boolean;
}

type Terms = Pick<ReplayOptions, "tariff" | "tariffId"> & { description: string };

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** The contract keeps a price in 80 bits. */
const MAX_PRICE = 2n ** 80n - 1n;

export const replayCommand = new Command("replay")
  .description("play recorded sessions on a local chain, and see what they would have earned")
  .argument("<file>", "a CSV or .xlsx file with one session a row")
  .addOption(
    new Option("--tariff <preset>", "3 or 1 CHG a minute")
      .choices(["fast", "normal"])
      .default("normal")
      .conflicts("perKwh"),
  )
  .option("--per-kwh <CHG>", "a price for energy, in place of a preset")
  .option("--skip-bad-rows", "leave out the rows that cannot be read, and name each")
  .option("--json", "print JSON, with amounts in base units")
  .optionsGroup("Columns, where their names are not found:")
  .option("--start-column <name>", 'the start; "Date+Time" names two columns')
  .option("--end-column <name>", "the end, likewise")
  .option("--duration-column <name>", "the length, in place of an end")
  .option("--energy-column <name>", "the energy")
  .option("--meter-start-column <name>", "the meter at the start, in place of the energy")
  .option("--meter-stop-column <name>", "the meter at the end")
  .optionsGroup("Formats, where the file does not settle them:")
  .option("--energy-unit <unit>", "Wh, kWh or MWh")
  .option("--duration-unit <unit>", "s, min or h")
  .option("--time-zone <zone>", "of times that name none, such as Europe/Zurich")
  .option("--date-order <order>", "dmy, mdy or ymd")
  .option("--decimal-mark <mark>", '"." or ","')
  .option("--delimiter <character>", 'one character, or "tab"')
  .option("--encoding <name>", "such as windows-1250")
  .action(async (file: string, flags: Flags) => {
    const terms = await readTerms(flags);
    const { readHistory } = await import("../simulator/history/read-history.ts");
    const history = await readHistory(file, flags);
    for (const note of history.notes) warn(safe(note));

    const replay = await replayUntilStopped(history, terms);
    if (!replay) return;
    const { outcome, notes } = replay;
    for (const note of notes) warn(note);
    if (flags.json) printJson({ ...outcome, notes: [...history.notes, ...notes] });
    else await printOutcome(history, terms, outcome);
    if (!outcome.solvent || outcome.settled !== history.sessions.length) process.exitCode = 1;
  });

async function readTerms({ tariff: preset, perKwh }: Flags): Promise<Terms> {
  const { formatAmount, parseAmount } = await import("../domain/pricing/amount.ts");
  const { FREE_TARIFF, PRESETS } = await import("../domain/pricing/tariff.ts");
  if (perKwh === undefined) {
    const { id, tariff } = PRESETS[preset];
    return { tariff, tariffId: id, description: `${formatAmount(tariff.perMinute)} CHG a minute (${preset})` };
  }
  try {
    const price = parseAmount(safe(perKwh));
    if (price > MAX_PRICE) throw new RangeError(`a tariff holds at most ${formatAmount(MAX_PRICE)} CHG`);
    return { tariff: { ...FREE_TARIFF, perKwh: price }, description: `${formatAmount(price)} CHG a kWh` };
  } catch (cause) {
    throw new Error(`--per-kwh: ${(cause as Error).message}.`, { cause });
  }
}

/** Undefined if a signal stopped it. */
async function replayUntilStopped(history: History, terms: Terms): Promise<Replay | undefined> {
  const { replayHistory } = await import("../simulator/replay/replay-history.ts");
  const stopping = new AbortController();
  function stop(signal: NodeJS.Signals): void {
    process.exitCode = 128 + constants.signals[signal];
    stopping.abort();
  }

  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const bar = startProgressBar(`Replaying ${counted(history.sessions.length)}`);
  try {
    return await replayHistory(history, { ...terms, signal: stopping.signal, onProgress: bar.show });
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
    return undefined;
  } finally {
    bar.erase();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

async function printOutcome({ sessions, columns }: History, terms: Terms, outcome: Outcome): Promise<void> {
  const { formatAmount } = await import("../domain/pricing/amount.ts");
  const chg = (amount: bigint, digits = 4): string => `${grouped(formatAmount(amount) as `${number}`, digits)} CHG`;
  const { earnings, stationRewards, settled, energyWh } = outcome;
  const total = earnings + stationRewards;
  const starts = sessions.map(({ startMs }) => startMs).sort((a, b) => a - b);
  const days = [starts[0], starts.at(-1)].map((ms) => new Date(ms ?? 0).toISOString().slice(0, 10));
  const means = [`${chg(total / BigInt(sessions.length), 2)} a session`];
  if (energyWh > 0) means.push(`${chg((total * 1000n) / BigInt(energyWh), 3)} a kWh`);

  print(`At ${terms.description}, this history would have earned you ${paint("bold", chg(total))}.`);
  print();
  printRows([
    ["Drivers paid you", chg(earnings)],
    ["Your rewards", chg(stationRewards)],
    ["On average", means.join(", ")],
    ["Drivers' rewards", `${chg(outcome.driverRewards)}, from the pool`],
    ["Settled", `${grouped(settled)} of ${counted(sessions.length)}, ${[...new Set(days)].join(" to ")}`],
    ["Delivered", `${grouped(energyWh / 1000, 3)} kWh in ${grouped(outcome.durationSeconds / 3600, 1)} hours`],
    ["Gas", `${grouped(outcome.gasPerSession)} a session, paid by the operator`],
    ["Contract", outcome.solvent ? "solvent to the last unit" : "NOT SOLVENT"],
    ["Columns read", `${columns.start}, ${columns.end}, ${columns.energy}, in ${columns.unit}`],
  ]);
}

function counted(sessions: number): string {
  return `${grouped(sessions)} ${sessions === 1 ? "session" : "sessions"}`;
}

function grouped(value: number | `${number}`, maximumFractionDigits = 0): string {
  return new Intl.NumberFormat("en-US", { maximumFractionDigits }).format(value);
}
