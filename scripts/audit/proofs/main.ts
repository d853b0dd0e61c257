/** Every proof and every planted fault of audit/proofs.md. `npm run audit` runs the quick ones. */
import { checkBuild } from "../build.ts";
import { runCommand } from "../command.ts";
import type { Part } from "../parts.ts";
import { checkControl, checkFaults, checkProofs } from "./checks.ts";
import { testSolver } from "./halmos.ts";

/** The parts share forge's output. */
const CONCURRENCY = 1;
const RANDOM_FORMULAS = 500;
const PARTS: Part[] = [
  { name: "build", check: checkBuild },
  { name: "solver", check: () => testSolver(RANDOM_FORMULAS) },
  { name: "proofs", needs: ["build"], check: () => checkProofs() },
  { name: "control", check: checkControl },
  { name: "faults", check: checkFaults },
];

await runCommand("audit:proofs", PARTS, CONCURRENCY);
