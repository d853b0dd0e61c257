import { relative } from "node:path";
import { createInterface } from "node:readline/promises";
import { DEFAULT_URL } from "../server-options.ts";
import { print, printRows } from "../terminal.ts";
import type { Key } from "./keys.ts";
import type { InitPlan } from "./plan.ts";

export interface Keys {
  owner: Key;
  registrar: Key;
  oracle: Key;
  /** These two come with a first station. */
  stationOwner?: Key;
  driver?: Key;
}

/** Only a terminal is asked. */
export async function confirm(): Promise<void> {
  if (!process.stdin.isTTY) return;
  const editor = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await editor.question("Go on? [y/N] ").finally(() => editor.close());
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error("nothing was sent");
}

export function printNextSteps({ files, station, publicUrl }: InitPlan, keys: Keys): void {
  const { owner, registrar, oracle, stationOwner, driver } = keys;
  print("\nBack these keys up, and take them off this machine:");
  printRows([
    [shown(owner.file), "can replace the oracle and the registrar, and pause the contract"],
    [shown(registrar.file), "admits stations"],
    ["the funded key", "holds the supply of CHG"],
    ...(stationOwner ? [[shown(stationOwner.file), "earns from the station. Connect the station with it first"]] : []),
  ]);
  print(`The server needs only ${shown(oracle.file)}.\n\nNext:`);
  print(`  chargecoin serve --env-file ${shown(files.settings)}`);
  if (!station || !stationOwner || !driver) return;
  const url = publicUrl && publicUrl.origin !== DEFAULT_URL ? ` --url ${publicUrl.origin}` : "";
  print(`  chargecoin station connect ${word(station.id)} --key-file ${shown(stationOwner.file)}${url}`);
  print(`  chargecoin charge ${word(station.id)} --max 20 --key-file ${shown(driver.file)}${url}`);
}

function shown(file: string): string {
  const near = relative(".", file);
  return word(near.startsWith("..") ? file : near);
}

/** As one word for a shell. */
function word(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
