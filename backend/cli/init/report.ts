import { relative } from "node:path";
import type { DeskTerms } from "../../contract/desk/deploy.ts";
import { DEFAULT_URL } from "../server-options.ts";
import { print, printRows } from "../terminal.ts";
import type { Key } from "./keys.ts";
import type { FirstStation, InitPlan } from "./plan.ts";

export interface Keys {
  owner: Key;
  registrar: Key;
  oracle: Key;
  /** These two come with a first station. With a desk, any wallet can be the driver. */
  stationOwner?: Key;
  driver?: Key;
}

export function printNextSteps(
  { files, publicUrl }: InitPlan,
  keys: Keys,
  station?: FirstStation,
  desk?: DeskTerms,
): void {
  const { owner, registrar, oracle, stationOwner, driver } = keys;
  print("\nBack these keys up, and take them off this machine:");
  printRows([
    [shown(owner.file), "can replace the oracle and the registrar, and pause the contract"],
    [shown(registrar.file), "admits stations"],
    ["the funded key", desk ? "collects the desk's fees, and cannot be replaced" : "holds the supply of CHG"],
    ...(stationOwner ? [[shown(stationOwner.file), "earns from the station. Connect the station with it first"]] : []),
  ]);
  print(`The server needs only ${shown(oracle.file)}.\n\nNext:`);
  print(`  chargecoin serve --env-file ${shown(files.settings)}`);
  if (!station || !stationOwner) return;
  const url = publicUrl && publicUrl.origin !== DEFAULT_URL ? ` --url ${publicUrl.origin}` : "";
  print(`  chargecoin station connect ${word(station.id)} --key-file ${shown(stationOwner.file)}${url}`);
  const charge = `  chargecoin charge ${word(station.id)}`;
  if (driver) print(`${charge} --max 20 --key-file ${shown(driver.file)}${url}`);
  if (!desk) return;
  print(`${charge} --max 5${desk.currency} --key-file KEY_FILE${url}`);
  print(`KEY_FILE is of any wallet that holds ${desk.stablecoin.symbol}, such as the funded key.`);
}

function shown(file: string): string {
  const near = relative(".", file);
  return word(near.startsWith("..") ? file : near);
}

/** As one word for a shell. */
function word(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
