import { existsSync } from "node:fs";
import { Command } from "commander";
import type { FileVerdict } from "../domain/ocmf/check-file.ts";
import { paint, print, printJson, printRows, safe } from "./terminal.ts";

export const ocmfCommand = new Command("ocmf")
  .description("check a meter's signed readings")
  .argument("<file>", "OCMF records, or the XML of transparency software")
  .option("--key <key>", "the meter's public key in hex, base64 or PEM, or a file that holds it (default: the XML's)")
  .option("--json", "print the verdict as JSON")
  .action(async (file: string, { key, json }: { key?: string; json?: boolean }) => {
    const { checkFile } = await import("../domain/ocmf/check-file.ts");
    const { readTextFile } = await import("../platform/text-file.ts");
    const publicKey = key !== undefined && existsSync(key) ? readTextFile(key, "the key's file") : key;
    const verdict = checkFile(readTextFile(file, "the file"), publicKey);
    if (json) printJson(verdict);
    else printVerdict(verdict, key !== undefined);
    if (!verdict.valid) process.exitCode = 1;
  });

function printVerdict({ valid, energyWh, problems, publicKey, records }: FileVerdict, isKeyGiven: boolean): void {
  if (valid === null) print(paint("yellow", "Not checked: give the meter's public key with --key."));
  else print(valid ? paint("green", "The signatures are valid.") : paint("red", "The signatures are NOT valid."));
  if (energyWh !== null) print(`Energy: ${energyWh} Wh`);
  printRows(
    records.flatMap(({ readings }, index) =>
      readings
        .filter(({ registerWh }) => registerWh !== null)
        .map(({ time, event, register, registerWh }) => [`${index + 1}`, time, event, register, `${registerWh} Wh`]),
    ),
  );
  for (const { detail } of problems) print(`Not fit to bill: ${safe(detail)}`);
  if (publicKey && !isKeyGiven) print(`The key is the file's own. Compare it with the one on the meter: ${publicKey}`);
}
