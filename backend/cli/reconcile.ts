import { Command } from "commander";
import { print, printJson, printRows } from "./terminal.ts";

interface Options {
  envFile?: string;
  rebuild?: boolean;
  json?: boolean;
}

const SHOWN = 50;

export const reconcileCommand = new Command("reconcile")
  .description("compare the server's database with the chain")
  .option("--env-file <file>", "the server's settings: RPC_URL, DEPLOYMENT_FILE and DATABASE_URL")
  .option("--rebuild", "make the database's view of the money anew from the chain; stop the server first")
  .option("--json", "print the result as JSON")
  .action(async ({ envFile, rebuild = false, json }: Options) => {
    const { readSomeSettings } = await import("./read-settings.ts");
    const { reconcileDatabase } = await import("./reconcile-database.ts");
    const settings = readSomeSettings(["RPC_URL", "DEPLOYMENT_FILE", "DATABASE_URL"], process.env, envFile);
    const result = await reconcileDatabase(settings, rebuild);

    const { blockNumber, differences, solvent } = result;
    if ((differences.length > 0 && !rebuild) || solvent === false) process.exitCode = 1;
    if (json) return printJson({ ...result, rebuilt: rebuild });
    if (differences.length === 0) print(`The database agrees with the chain, as of block ${blockNumber}.`);
    else {
      print(`Differences as of block ${blockNumber}: ${differences.length}`);
      printRows(differences.slice(0, SHOWN).map(({ subject, detail }) => [subject, detail]));
      if (differences.length > SHOWN) print("  --json lists them all.");
      if (rebuild) print("The view has been rebuilt from the chain.");
      else print("To take the chain's side, stop the server and add --rebuild.");
    }
    if (solvent === null) print("Solvency was not checked: the endpoint no longer has that block's state.");
    else if (solvent) print("The contract holds exactly what it owes.");
    else if (settings.DEPLOYMENT_FILE.desk)
      print("The contract or its desk does NOT hold what it owes. `chargecoin admin status` says which.");
    else print("The contract's balance is NOT what its events owe.");
  });
