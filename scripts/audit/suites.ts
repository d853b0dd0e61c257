import { globSync, readFileSync, rmSync } from "node:fs";
import { auditHardhat, hardhat, requireSuccess, run } from "./programs.ts";
import { coverageVerdict, findingsVerdict, passedTests } from "./verdicts.ts";

const FINDINGS = ["F01", "F02", "F03", "F04", "M01", "M02", "M03", "M04", "M05"];
const LCOV_FILE = "coverage/lcov.info";

export async function checkFindings(): Promise<string> {
  const args = ["test", "solidity", "--grep", "^test_"];
  return findingsVerdict(requireSuccess(await auditHardhat("proofs", args, { name: "findings" })), FINDINGS);
}

/** Needs the shipped build. */
export async function checkSignatures(): Promise<string> {
  requireSuccess(await hardhat("mocks", ["build", ...globSync("test/contracts/mocks/*.sol")]));
  return `${await runFolder("signatures")} tests of replay, front-running and hostile wallets`;
}

/** Needs the shipped build, and the mocks that the signatures' part builds. */
export async function checkDesk(): Promise<string> {
  return `${await runFolder("desk")} tests on Circle's token, with its invariants over random calls`;
}

async function runFolder(name: string): Promise<number> {
  const files = globSync(`test/contracts/${name}/*.test.ts`);
  if (files.length === 0) throw new Error(`test/contracts/${name} holds no test`);
  return passedTests(requireSuccess(await hardhat(name, ["test", "mocha", "--no-compile", ...files])));
}

export async function checkCoverage(): Promise<string> {
  rmSync(LCOV_FILE, { force: true });
  const output = requireSuccess(await auditHardhat("coverage", ["test", "mocha", "--coverage", "--network", "quick"]));
  const withCode = globSync("contracts/**/*.sol")
    .filter((file) =>
      /\b(function|constructor|modifier)\b[^;]*\{/.test(readFileSync(file, "utf8").replace(/\/\/.*/g, "")),
    )
    .map((file) => file.replaceAll("\\", "/"));
  return `${coverageVerdict(readFileSync(LCOV_FILE, "utf8"), withCode)}, by ${passedTests(output)} tests`;
}

export async function checkGas(): Promise<string> {
  const output = requireSuccess(await run("gas", [process.execPath, "scripts/bench-gas/main.ts", "--json"]));
  const figures: Record<string, number> = JSON.parse(output.slice(output.indexOf("{"), output.lastIndexOf("}") + 1));
  const gas = (name: string) => {
    if (!figures[name]) throw new Error(`${name} was not measured`);
    return figures[name].toLocaleString("en");
  };
  const single = `prepaid ${gas("prepaidSingle")} (first time ${gas("prepaidSingleFirstTime")}, v1 ${gas("v1Single")})`;
  return `${single}, batched ${gas("prepaidBatched")}, deposit ${gas("depositBatched")}`;
}
