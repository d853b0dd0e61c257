import { Command } from "commander";
import { stopSignal } from "./stop-signal.ts";
import { safe } from "./terminal.ts";

export const serveCommand = new Command("serve")
  .description("run the backend against any EVM JSON-RPC endpoint, as the environment configures it")
  .option("--env-file <file>", "settings as NAME=value lines; the environment outranks them")
  .addHelpText(
    "after",
    "\nIt needs RPC_URL, DEPLOYMENT_FILE, ORACLE_KEY or ORACLE_KEY_FILE, DATABASE_URL and OPERATOR_TOKEN.\n" +
      "docs/deployment.md lists every setting.",
  )
  .action(async ({ envFile }: { envFile?: string }, command: Command) => {
    const settings = (await import("./read-settings.ts")).readSettings(process.env, envFile);
    if ("faults" in settings) {
      const lines = settings.faults.map((fault) => `  ${safe(fault)}`);
      return command.error(["chargecoin: these settings need attention (see docs/deployment.md)", ...lines].join("\n"));
    }
    const { stopped } = stopSignal();
    const app = await (await import("./start-server.ts")).startServer(settings);
    await stopped;
    app.services.logger.info("stopping");
    await app.close();
    app.services.logger.info("stopped");
  });
