import { relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatEther } from "viem";
import { getStation, type SessionView } from "../sdk/index.ts";
import { simulateFirstCharge } from "../simulator/demo/first-charge.ts";
import { simulateHistory } from "../simulator/demo/history.ts";
import type { Demo } from "../simulator/demo/index.ts";
import { DEMO_STATIONS, HARBOUR } from "../simulator/demo/stations.ts";
import { chg, tariffInWords } from "./format.ts";
import { startProgressBar } from "./progress-bar.ts";
import { DEFAULT_URL } from "./server-options.ts";
import { createSessionPrinter, printReceipt, printStep } from "./session-output.ts";
import { paint, print, printRows, safe } from "./terminal.ts";

/** Slows the output so that a person can follow it. Only on a terminal. */
const STEP_PAUSE_MS = 250;

export async function printIntroduction({ network, isResumed }: Demo): Promise<void> {
  const { contract } = network.deployment;
  if (isResumed) printStep("Resumed", `the chain and sessions of the last run, with ChargeCoin at ${contract}`);
  else printStep("Deployed", `ChargeCoin at ${contract}, with a funded reward pool`);

  print(paint("bold", "\nVirtual chargers"));
  const rows = DEMO_STATIONS.map(async ({ id, version }) => {
    const { name, ratedPowerW, tariff } = await getStation({ url: network.app.url }, id);
    return [id, name, `OCPP ${version}`, `${ratedPowerW / 1000} kW`, tariffInWords(tariff)];
  });
  printRows(await Promise.all(rows));
}

export async function showFirstCharge(demo: Demo, signal: AbortSignal): Promise<void> {
  const printSession = createSessionPrinter();
  let session: SessionView | undefined;
  print(paint("bold", "\nOne charge, on a fast clock"));
  for await (const step of simulateFirstCharge(demo, signal)) {
    if (step.type === "arrived") {
      const holdings = `${chg(step.balance)} and ${formatEther(step.ether)} ETH`;
      printStep("Arrived", `a driver with ${holdings} plugs in at ${step.station.name}`);
    } else if (step.type === "session") {
      session = step.session;
      printSession(session);
    } else {
      printStep("Claimed", `the station's owner collected ${chg(step.amount)}`, step.transactionHash);
    }
    if (process.stdout.isTTY) await sleep(STEP_PAUSE_MS);
  }
  if (session?.status === "settled") printReceipt(session);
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
  suggest(`charge ${HARBOUR.id} --max 5`, files.driverKey);
  suggest("claim", files.driverKey);
  suggest("balance", files.ownerKey);
  print(paint("dim", "\nCtrl-C stops the demo. The next run goes on from here."));
}

function displayPath(file: string): string {
  const path = relative(".", file);
  return path.startsWith("..") ? file : path;
}

function shellQuote(text: string): string {
  return /^[\w./\\:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
