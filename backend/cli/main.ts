import { enableCompileCache } from "node:module";
import { resolve } from "node:path";
import { errorSummary } from "../platform/error-summary.ts";
import { program } from "./program.ts";
import { safe } from "./terminal.ts";

// `npm run` starts in the checkout, but a path on the command line is meant from where it was typed.
const { npm_package_name, INIT_CWD } = process.env;
if (npm_package_name === "chargecoin" && INIT_CWD && process.cwd() === resolve(import.meta.dirname, "../..")) {
  process.chdir(INIT_CWD);
}

// Each command loads its modules when it runs, and so from this cache.
enableCompileCache();

try {
  await program.parseAsync();
} catch (error) {
  console.error(`chargecoin: ${safe(errorSummary(error))}`);
  process.exitCode = 1;
}
