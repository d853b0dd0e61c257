import { relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatEther } from "viem";
import { formatStablecoin } from "../domain/pricing/currency.ts";
import { getStation, type SessionView } from "../sdk/index.ts";
import { simulateFirstCharge } from "../simulator/demo/first-charge.ts";
import { simulateHistory } from "../simulator/demo/history.ts";
import type { Demo } from "../simulator/demo/index.ts";
import { DEMO_STATIONS, HARBOUR } from "../simulator/demo/stations.ts";
import { chg, money, tariffInWords } from "./format.ts";
import { startProgressBar } from "./progress-bar.ts";
import { DEFAULT_URL } from "./server-options.ts";
import { createSessionPrinter, printPurchase, printReceipt, printStep } from "./session-output.ts";
import { paint, print, printRows, safe } from "./terminal.ts";

/** Slows the output so that a person can follow it. Only on a terminal. */
const STEP_PAUSE_MS = 250;

export async function printIntroduction({ network, isResumed }: Demo): Promise<void> {
  const { contract, desk } = network.deployment;
  const { currency } = network.app.services;
  if (isResumed) printStep("Resumed", `the chain and sessions of the last run, with ChargeCoin at ${contract}`);
  else printStep("Deployed", `ChargeCoin at ${contract}, with a funded reward pool`);
  if (desk) {
    const price = formatStablecoin(desk.price, desk.stablecoin);
    printStep("Desk", `sells CHG for ${price}, a play stablecoin, and buys it back: ${desk.address}`);
  }

  print(paint("bold", "\nVirtual chargers"));
  const rows = DEMO_STATIONS.map(async ({ id, version }) => {
    const { name, ratedPowerW, tariff } = await getStation({ url: network.app.url }, id);
    return [id, name, `OCPP ${version}`, `${ratedPowerW / 1000} kW`, tariffInWords(tariff, currency)];
  });
  printRows(await Promise.all(rows));
}

export async function showFirstCharge(demo: Demo, signal: AbortSignal): Promise<void> {
  const { currency, deployment } = demo.network.app.services;
  const token = deployment.desk?.stablecoin;
  const printSession = createSessionPrinter(currency);
  let session: SessionView | undefined;
  print(paint("bold", "\nOne charge, on a fast clock"));
  for await (const step of simulateFirstCharge(demo, signal)) {
    if (step.type === "arrived") {
      const stablecoin = token ? `${formatStablecoin(step.stablecoin, token)}, ` : "";
      const holdings = `${stablecoin}${chg(step.balance)} and ${formatEther(step.ether)} ETH`;
      printStep("Arrived", `a driver with ${holdings} plugs in at ${step.station.name}`);
    } else if (step.type === "session") {
      session = step.session;
      printSession(session);
    } else if (step.type === "bought") {
      printPurchase(step, currency);
    } else if (step.type === "claimed") {
      printStep("Claimed", `the station's owner collected ${chg(step.amount)}`, step.transactionHash);
    } else if (token) {
      const [held, fee] = [step.stablecoin, step.fee].map((amount) => formatStablecoin(amount, token));
      printStep(
        "Claimed",
        `the station's owner collected ${money(step.chg, currency)}, and signed once to cash it out`,
      );
      printStep("Paid out", `the owner now holds ${held}, after the desk's fee of ${fee}`, step.transactionHash);
    }
    if (process.stdout.isTTY) await sleep(STEP_PAUSE_MS);
  }
  if (session?.status === "settled") printReceipt(session, currency);
}

export async function generateHistory(demo: Demo, signal: AbortSignal): Promise<void> {
  if (demo.historyDueUntilMs === undefined) return;
  print(paint("bold", "\nFour weeks pass"));
  const bar = startProgressBar("Generating history");
  const count = await simulateHistory(demo, demo.historyDueUntilMs, { signal, onProgress: bar.show }).finally(
    bar.erase,
  );
  printStep("Generated", `${count} made-up sessions for the portal's charts, each settled on the chain`);
}

export function printNextSteps({ network, files }: Demo): void {
  const { url } = network.app;
  print(`\n${paint("bold", "Serving at")} ${paint("cyan", url)}`);
  printRows([
    ["Portal", "open that address, and pick a demo driver, owner or operator"],
    ["API", `${url}/api/openapi.json`],
    ["OCPP", `${url.replace(/^http/, "ws")}/ocpp/{stationId}`],
    ["Chain", `${network.rpcUrl} (id ${network.deployment.chainId})`],
    ["Operator", `the token is in ${displayPath(files.ready)}`],
    ["Log", displayPath(files.log)],
  ]);

  const program = process.env.npm_package_name === "chargecoin" ? "npm run -s chargecoin --" : "chargecoin";
  const server = url === DEFAULT_URL ? "" : ` --url ${url}`;
  const suggest = (command: string, keyFile: string): void =>
    print(safe(`  ${program} ${command} --key-file ${shellQuote(displayPath(keyFile))}${server}`));
  print(paint("bold", "\nTry this in another terminal"));
  suggest(`charge ${HARBOUR.id} --max 5${network.deployment.desk?.currency ?? ""}`, files.driverKey);
  suggest("claim", files.driverKey);
  suggest("balance", files.ownerKey);
  if (network.deployment.desk) suggest("cash-out 10", files.driverKey);
  print(paint("dim", "\nCtrl-C stops the demo. The next run goes on from here."));
}

function displayPath(file: string): string {
  const path = relative(".", file);
  return path.startsWith("..") ? file : path;
}

function shellQuote(text: string): string {
  return /^[\w./\\:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
