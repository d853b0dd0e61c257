import { Command } from "commander";
import type { SessionView, StationView } from "../sdk/index.ts";
import { addServerOptions, type ServerOptions, wholeNumber } from "./server-options.ts";
import { paint, print, printJson, safe, warn } from "./terminal.ts";
import { loadAccount } from "./wallet.ts";

interface Options extends ServerOptions {
  max: string;
  connector?: number;
}

export const chargeCommand = addServerOptions(
  new Command("charge")
    .description("pay for a charge and follow it; Ctrl-C stops it and waits for the receipt")
    .argument("<station>", "the station's id")
    .requiredOption(
      "--max <amount>",
      "the most that it can cost, as CHG or such as 5EUR, which buys any CHG that is missing",
    )
    .option(
      "--connector <number>",
      "default: the one with a car waiting, or the first free one",
      wholeNumber(1, 65_535),
    ),
).action(async (stationId: string, options: Options) => {
  const sdk = await import("../sdk/index.ts");
  const { followCharge } = await import("./follow-charge.ts");
  const { printReceipt, createSessionPrinter, printPurchase } = await import("./session-output.ts");
  const { tariffInWords } = await import("./format.ts");
  const { readMoney, serversCurrency } = await import("./money.ts");
  const client = { url: options.url };
  const currency = await serversCurrency(client);
  const { chg: prepayment, unit } = readMoney(options.max, currency);
  const station = await sdk.getStation(client, stationId);
  const connectorId = options.connector ?? chooseConnector(station);
  if (!options.json) print(`${paint("bold", safe(station.name))}: ${safe(tariffInWords(station.tariff, currency))}`);

  const signer = await loadAccount(options);
  const order = { stationId, connectorId, prepayment, tariffId: station.tariff.id };
  const printSession = options.json ? () => {} : createSessionPrinter(currency);
  if (process.stdin.isTTY) warn("Ctrl-C stops the charge.");
  // The stablecoin is spent only if the limit was given in it.
  const start = () =>
    unit.code === "CHG"
      ? sdk.startSession(client, signer, order)
      : sdk.buyAndStartSession(client, signer, order, (bought) => options.json || printPurchase(bought, currency));
  const session = await followCharge(client, start, printSession);

  if (options.json) printJson(session);
  else if (session.status === "settled") printReceipt(session, currency);
  checkOutcome(session);
});

/** With several cars waiting, a guess could pay for someone else's. */
function chooseConnector({ id, online, connectors }: StationView): number {
  const withStatus = (wanted: string): number[] =>
    connectors.filter(({ status }) => status === wanted).map(({ connectorId }) => connectorId);
  const waiting = withStatus("preparing");
  if (!online) throw new Error(`${id} is offline`);
  if (waiting.length > 1) {
    throw new Error(`cars are waiting at connectors ${waiting.join(" and ")}. Name yours with --connector`);
  }
  const chosen = waiting[0] ?? withStatus("available")[0];
  if (chosen === undefined) throw new Error(`${id} has no free connector`);
  return chosen;
}

function checkOutcome({ status, cancelReason, stopReason }: SessionView): void {
  if (status === "expired")
    throw new Error("the session expired unsettled. `chargecoin reclaim` returns the prepayment");
  if (status === "cancelled" && stopReason !== "driver")
    throw new Error(`the charge did not take place. ${cancelReason}`);
}
