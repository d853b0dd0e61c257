import { Command } from "commander";
import { print, safe } from "./terminal.ts";

const ENV_FILE = ["--env-file <file>", "the server's settings, of which DATABASE_URL is needed"] as const;

async function databaseUrl(envFile?: string): Promise<string> {
  return (await import("./read-settings.ts")).readSomeSettings(["DATABASE_URL"], process.env, envFile).DATABASE_URL;
}

export const backupCommand = new Command("backup")
  .description("copy the server's database to one file; safe while it is serving")
  .argument("<file>", "the file to create")
  .option(...ENV_FILE)
  .action(async (file: string, { envFile }: { envFile?: string }) => {
    await (await import("../server/backup.ts")).backUp(await databaseUrl(envFile), file);
    print(`Backed up to ${safe(file)}. It holds card numbers and password hashes: keep it private.`);
  });

export const restoreCommand = new Command("restore")
  .description("fill an empty database, SQLite or PostgreSQL, from a backup")
  .argument("<file>", "a file that `backup` wrote")
  .option(...ENV_FILE)
  .action(async (file: string, { envFile }: { envFile?: string }) => {
    await (await import("../server/backup.ts")).restore(file, await databaseUrl(envFile));
    print("Restored. The server reads what has happened since from the chain when it starts.");
  });
