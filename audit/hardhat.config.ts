import { defineConfig, type HardhatUserConfig } from "hardhat/config";
import base, { quick, shipped } from "../hardhat.config.ts";

/** Each of the audit's builds has a folder of its own, so none replaces the shipped one in `artifacts/`. */
const build = process.env.AUDIT_BUILD ?? "proofs";
const folders = { artifacts: `.audit/${build}/artifacts`, cache: `.audit/${build}/cache` };
/** The proofs deploy the shipped bytecode, so they compile only themselves and v1. */
const paths: Record<string, HardhatUserConfig["paths"]> = {
  proofs: { sources: "audit/v1", tests: { solidity: "audit" } },
  v1: { sources: "audit/v1" },
};

export default defineConfig({
  ...base,
  // For its gas to be comparable, v1 gets our optimizer settings.
  solidity: build === "v1" ? shipped : quick,
  paths: { ...base.paths, sources: "contracts", ...folders, ...paths[build] },
  test: {
    mocha: { timeout: 300_000 },
    solidity: {
      fsPermissions: { readDirectory: ["backend/contract"], dangerouslyReadWriteDirectory: [".audit"] },
      fuzz: { seed: process.env.AUDIT_SEED ?? "0x1" },
      invariant: {
        runs: Number(process.env.AUDIT_RUNS ?? 20),
        depth: 250,
        failOnRevert: true,
        // A handler hashes its one argument, so no value is more telling than another.
        dictionaryWeight: 0,
        includeStorage: false,
        includePushBytes: false,
        shrinkRunLimit: process.env.AUDIT_BYTECODE_FILE ? 0 : 500,
      },
    },
  },
});
