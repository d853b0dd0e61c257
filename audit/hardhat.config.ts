import { defineConfig } from "hardhat/config";
import base, { quick } from "../hardhat.config.ts";

/** Each of the audit's builds has a folder of its own, so none replaces the shipped one in `artifacts/`. */
const build = process.env.AUDIT_BUILD ?? "proofs";
const folders = { artifacts: `.audit/${build}/artifacts`, cache: `.audit/${build}/cache` };
/** The proofs deploy the shipped bytecode, so they compile only themselves. */
const proofs = { sources: "audit/v1", tests: { solidity: "audit" } };

export default defineConfig({
  ...base,
  solidity: quick,
  paths: { ...base.paths, ...folders, ...(build === "proofs" && proofs) },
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
