/** The parts that run Halmos. Each returns text for the table, or throws what is wrong. */
import { chargeCoinAbi } from "../../../backend/contract/abi.generated.ts";
import { readSources } from "../../mutation/compiler.ts";
import { requireSuccess, run } from "../programs.ts";
import { abstractBuild, type Build, readShippedDesk, shippedBuild } from "./builds.ts";
import { findClaims, findProofs, requireFaultForEach, requireProofForEach, writingFunctions } from "./catalogue.ts";
import { FAULTS, type Fault } from "./faults.ts";
import { installHalmos, runHalmos } from "./halmos.ts";
import { requireOutcome } from "./results.ts";

/** These price a session, so they run on the abstract build. */
const SETTLEMENTS = ["stopCharging", "stopChargingBatch", "settleDepositBatch"];
/** Left to `npm run audit:proofs`, to keep the audit's part near three minutes. */
const SLOW = [
  "startChargingBatch",
  "stopChargingBatch",
  "topUpDeposit",
  "requestWithdrawal",
  "createTariff",
  "buyWithAuthorization",
  "cashOutWithPermit",
];

const SOURCES = Object.values(readSources("audit/proofs/**/*.sol"));
const PROOFS = findProofs(SOURCES);
const NAMES = PROOFS.map(({ name }) => name);

export async function checkQuickProofs(): Promise<string> {
  await lintSolver();
  const proven = await checkProofs(NAMES.filter((name) => !SLOW.includes(name)));
  await plant(FAULTS.filter(({ isQuick }) => isQuick));
  return `${proven}; ${SLOW.length} more in audit:proofs`;
}

export async function checkProofs(names = NAMES): Promise<string> {
  requireProofForEach(writingFunctions([...chargeCoinAbi, ...readShippedDesk().abi]), PROOFS);
  requireFaultForEach(PROOFS, findClaims(SOURCES), FAULTS);

  const onShipped = names.filter((name) => !SETTLEMENTS.includes(name));
  const onAbstract = names.filter((name) => SETTLEMENTS.includes(name));
  const paths = (await prove(shippedBuild(), onShipped)) + (await prove(abstractBuild(), onAbstract));
  return `${onShipped.length} hold on the shipped build and ${onAbstract.length} on the abstract one, in ${paths} paths`;
}

/** Faults are planted in the abstract build. If a proof failed there with no fault, its failure would show nothing. */
export async function checkControl(): Promise<string> {
  const names = NAMES.filter((name) => !SETTLEMENTS.includes(name));
  requireOutcome(await runHalmos(abstractBuild("control"), "all", names), "proven", "not proven with no fault");
  return `the other ${names.length} hold on the abstract build too`;
}

export async function checkFaults(): Promise<string> {
  await plant(FAULTS);
  return `each of the ${NAMES.length} proofs fails on a planted fault, of which there are ${FAULTS.length}`;
}

/** The solver's script is the project's only Python, and only the proofs install the means to check it. */
async function lintSolver(): Promise<void> {
  const python = await installHalmos();
  requireSuccess(await run("ruff", [python, "-m", "ruff", "check", "--no-cache", "audit/proofs/solver"]));
}

/** Returns how many paths it took. */
async function prove(build: Build, names: string[]): Promise<number> {
  const results = await runHalmos(build, "all", names);
  requireOutcome(results, "proven", `not proven on the ${build.name} build`);
  requireOutcome(await runHalmos(build, "example", names), "refuted", "no example shows that these are not vacuous");
  return results.reduce((sum, { paths }) => sum + paths, 0);
}

async function plant(faults: Fault[]): Promise<void> {
  const results = [];
  for (const { name, edit, claim, proofs } of faults) {
    results.push(...(await runHalmos(abstractBuild(name, edit), claim, proofs)));
  }
  requireOutcome(results, "refuted", "these missed a planted fault");
}
