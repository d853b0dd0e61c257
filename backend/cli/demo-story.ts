import { relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatEther } from "viem";
import { getStation, type SessionView } from "../sdk/index.ts";
import { playFirstCharge } from "../simulator/demo/first-charge.ts";
import { playHistory } from "../simulator/demo/history.ts";
import type { Demo } from "../simulator/demo/index.ts";
import { DEMO_STATIONS, HARBOUR } from "../simulator/demo/stations.ts";
import { startProgressBar } from "./progress-bar.ts";
import { DEFAULT_URL } from "./server-options.ts";
import { printReceipt, printStep, sessionNarrator } from "./session-story.ts";
import { paint, print, printRows, safe } from "./terminal.ts";
import { chg, tariffInWords } from "./wording.ts";

/** Lets a person follow. A program that reads the output is not kept waiting. */
const BEAT_MS = 250;

export async function introduce({ network, isResumed }: Demo): Promise<void> {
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

export async function narrateCharge(demo: Demo, signal: AbortSignal): Promise<void> {
  const narrate = sessionNarrator();
  let session: SessionView | undefined;
  print(paint("bold", "\nOne charge, on a fast clock"));
  for await (const scene of playFirstCharge(demo, signal)) {
    if (scene.type === "arrived") {
      const holdings = `${chg(scene.balance)} and ${formatEther(scene.ether)} ETH`;
      printStep("Arrived", `a driver with ${holdings} plugs in at ${scene.station.name}`);
    } else if (scene.type === "session") {
      session = scene.session;
      narrate(session);
    } else {
      printStep("Claimed", `the station's owner collected ${chg(scene.amount)}`, scene.transactionHash);
    }
    if (process.stdout.isTTY) await sleep(BEAT_MS);
  }
  if (session?.status === "settled") printReceipt(session);
}

export async function generateHistory(demo: Demo, signal: AbortSignal): Promise<void> {
  if (demo.historyDueUntilMs === undefined) return;
  print(paint("bold", "\nFour weeks pass"));
  const bar = startProgressBar("Generating history");
  const count = await playHistory(demo, demo.historyDueUntilMs, { signal, onProgress: bar.show }).finally(bar.erase);
  printStep("Generated", `${count} made-up sessions for the portal's charts, each settled on the chain`);
}

export function invite({ network, files }: Demo): void {
  const { url } = network.app;
  print(`\n${paint("bold", "Serving at")} ${paint("cyan", url)}`);
  printRows([
    ["Portal", "open that address, and pick a demo driver, owner or operator"],
    ["API", `${url}/api/openapi.json`],
    ["OCPP", `${url.replace(/^http/, "ws")}/ocpp/{stationId}`],
    ["Chain", `${network.rpcUrl} (id ${network.deployment.chainId})`],
    ["Operator", `the token is in ${nearby(files.ready)}`],
    ["Log", nearby(files.log)],
  ]);

  const program = process.env.npm_package_name === "chargecoin" ? "npm run -s chargecoin --" : "chargecoin";
  const server = url === DEFAULT_URL ? "" : ` --url ${url}`;
  const suggest = (command: string, keyFile: string): void =>
    print(safe(`  ${program} ${command} --key-file ${shellWord(nearby(keyFile))}${server}`));
  print(paint("bold", "\nTry this in another terminal"));
  suggest(`charge ${HARBOUR.id} --max 5`, files.driverKey);
  suggest("claim", files.driverKey);
  suggest("balance", files.ownerKey);
  print(paint("dim", "\nCtrl-C stops the demo. The next run goes on from here."));
}

function nearby(file: string): string {
  const path = relative(".", file);
  return path.startsWith("..") ? file : path;
}

function shellWord(text: string): string {
  return /^[\w./\\:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
