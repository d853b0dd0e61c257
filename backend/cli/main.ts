import { createRequire, enableCompileCache } from "node:module";
import { resolve } from "node:path";
import { Command } from "commander";
import { errorSummary } from "../runtime/error-summary.ts";
import { adminCommand } from "./admin/index.ts";
import { backupCommand, restoreCommand } from "./backup.ts";
import { balanceCommand } from "./balance.ts";
import { cardCommand } from "./card.ts";
import { chargeCommand } from "./charge.ts";
import { claimCommand } from "./claim.ts";
import { demoCommand } from "./demo.ts";
import { deployCommand } from "./deploy/index.ts";
import { depositCommand } from "./deposit.ts";
import { ocmfCommand } from "./ocmf.ts";
import { reclaimCommand } from "./reclaim.ts";
import { reconcileCommand } from "./reconcile.ts";
import { replayCommand } from "./replay.ts";
import { serveCommand } from "./serve.ts";
import { stationCommand } from "./station/index.ts";
import { safe } from "./terminal.ts";
import { verifyCommand } from "./verify.ts";

// `npm run` starts in the checkout, but a path on the command line is meant from where it was typed.
const { npm_package_name, INIT_CWD } = process.env;
if (npm_package_name === "chargecoin" && INIT_CWD && process.cwd() === resolve(import.meta.dirname, "../..")) {
  process.chdir(INIT_CWD);
}

// Each command loads its modules when it runs, and so from this cache.
enableCompileCache();

const { description, version } = createRequire(import.meta.url)("../../package.json") as {
  description: string;
  version: string;
};
const program = new Command("chargecoin").description(description).version(version);
program.addCommand(demoCommand);
program.addCommand(serveCommand);
program.addCommand(chargeCommand);
program.addCommand(balanceCommand);
program.addCommand(claimCommand);
program.addCommand(depositCommand);
program.addCommand(cardCommand);
program.addCommand(reclaimCommand);
program.addCommand(verifyCommand);
program.addCommand(ocmfCommand);
program.addCommand(replayCommand);
program.addCommand(deployCommand);
program.addCommand(stationCommand);
program.addCommand(adminCommand);
program.addCommand(reconcileCommand);
program.addCommand(backupCommand);
program.addCommand(restoreCommand);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`chargecoin: ${safe(errorSummary(error))}`);
  process.exitCode = 1;
}
