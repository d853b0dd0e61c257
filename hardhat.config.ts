import { fileURLToPath } from "node:url";
import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import hardhatChaiMatchers from "@nomicfoundation/hardhat-ethers-chai-matchers";
import hardhatMocha from "@nomicfoundation/hardhat-mocha";
import hardhatNetworkHelpers from "@nomicfoundation/hardhat-network-helpers";
import { defineConfig } from "hardhat/config";

/** The compiler comes from npm, so nothing is downloaded at build time. */
const compiler = { version: "0.8.39", path: fileURLToPath(import.meta.resolve("solc/soljson.js")) };
const common = { evmVersion: "cancun", metadata: { bytecodeHash: "none" } };

/** By default, tests run the bytecode that ships. */
export const shipped = { ...compiler, settings: { ...common, viaIR: true, optimizer: { enabled: true, runs: 2000 } } };

/** Builds in a fraction of the time, too large to deploy: `hardhat test mocha --build-profile quick --network quick`. */
export const quick = { ...compiler, settings: common };

export default defineConfig({
  plugins: [hardhatEthers, hardhatMocha, hardhatChaiMatchers, hardhatNetworkHelpers],
  solidity: { profiles: { default: shipped, production: shipped, quick } },
  networks: { quick: { type: "edr-simulated", allowUnlimitedContractSize: true } },
  paths: {
    sources: ["contracts", "backend/simulator/contracts"],
    tests: { mocha: "test/contracts", solidity: "test/contracts" },
  },
});
