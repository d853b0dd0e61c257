/** The project's configuration with its build in a temporary folder, so that no mutant ever reaches `artifacts/`. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "hardhat/config";
import project from "../../hardhat.config.ts";

const folder = mkdtempSync(join(tmpdir(), "chargecoin-mutation-"));
process.once("exit", () => rmSync(folder, { recursive: true }));

export default defineConfig({
  ...project,
  paths: { ...project.paths, artifacts: join(folder, "artifacts"), cache: join(folder, "cache") },
  networks: {
    // A fixed `gas` saves estimates. `suite.ts` lowers it for all but deployments.
    default: { type: "edr-simulated", allowUnlimitedContractSize: true, transactionGasCap: false, gas: 60_000_000 },
  },
});
