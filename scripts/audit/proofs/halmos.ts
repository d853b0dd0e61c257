import { existsSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, resolve } from "node:path";
import { requireSuccess, run } from "../programs.ts";
import { installPythonTool } from "../python.ts";
import { type Build, HALMOS_FOLDER } from "./builds.ts";
import { type Result, readResults } from "./results.ts";

/** What Halmos is to refute: "all" of a proof's claims, one by its name, or that no "example" exists. */
export type Goal = string;

/** Keeps Python's compiled files out of the sources. */
const PYTHON_ENV = { PYTHONPYCACHEPREFIX: resolve(HALMOS_FOLDER, "python-cache"), PYTHONUNBUFFERED: "1" };

/** Tests the script that stands between Halmos and the solvers, on this many random formulas. */
export async function testSolver(formulas: number): Promise<string> {
  const script = "audit/proofs/solver/self_test.py";
  return requireSuccess(await run("proofs-solver", [await installHalmos(), script, `${formulas}`], PYTHON_ENV)).trim();
}

export async function runHalmos(build: Build, goal: Goal, proofs: string[]): Promise<Result[]> {
  const python = await installHalmos();
  const name = `proofs-${build.name}-${goal}`;
  const reportFile = `${HALMOS_FOLDER}/${name}.json`;
  rmSync(reportFile, { force: true });

  const options = {
    "forge-build-out": `${HALMOS_FOLDER}/out`,
    "json-output": reportFile,
    "match-test": `^check_(${proofs.join("|")})\\(`,
    // A proof's own arithmetic must not drop a path unseen.
    "panic-error-codes": "*",
    "default-bytes-lengths": "0,65",
    "array-lengths": "tariff.timeZone={0,31,64}",
    "solver-command": `${python} -S audit/proofs/solver/main.py`,
    "solver-threads": "1",
    "solver-timeout-assertion": "5m",
  };
  const args = Object.entries(options).map(([option, value]) => `--${option}=${value}`);
  const finished = await run(name, [python, "-m", "halmos", "--no-status", "--early-exit", ...args], {
    ...PYTHON_ENV,
    PATH: [forgeFolder(), dirname(process.execPath), process.env.PATH].join(delimiter),
    FOUNDRY_CONFIG: resolve("audit/proofs/foundry.toml"),
    PROOF_COIN: build.coinFile,
    PROOF_DESK: build.deskFile,
    PROOF_GOAL: goal,
  });
  // Halmos fails on a counterexample too, but then it writes its report.
  if (!existsSync(reportFile)) requireSuccess(finished);
  return readResults(JSON.parse(readFileSync(reportFile, "utf8")), proofs, finished.logFile);
}

export function installHalmos(): Promise<string> {
  return installPythonTool("Halmos", "audit/proofs/requirements.txt");
}

/** Halmos looks for `forge` on the path. */
function forgeFolder(): string {
  const architecture = process.arch === "x64" ? "amd64" : process.arch;
  const fromLauncher = createRequire(import.meta.resolve("@foundry-rs/forge/package.json"));
  return dirname(fromLauncher.resolve(`@foundry-rs/forge-${process.platform}-${architecture}/bin/forge`));
}
