/** Checks every claim of audit/README.md, prints one table, and fails if any part fails or ran nothing. */
import { checkBuild, checkMappingKeys, checkPinnedCompiler, checkSize } from "./build.ts";
import { runCommand } from "./command.ts";
import { checkInvariants, checkReach } from "./invariants.ts";
import type { Part } from "./parts.ts";
import { checkPlantedFaults } from "./planted-faults.ts";
import { checkQuickProofs } from "./proofs/checks.ts";
import { checkSlither } from "./slither.ts";
import { checkCoverage, checkDesk, checkFindings, checkGas, checkSignatures } from "./suites.ts";

const CONCURRENCY = 2;
const PARTS: Part[] = [
  { name: "build", check: checkBuild },
  { name: "proofs", needs: ["build"], check: checkQuickProofs },
  { name: "size", needs: ["build"], check: checkSize },
  { name: "findings", check: checkFindings },
  { name: "F-05", needs: ["build", "findings"], check: checkPinnedCompiler },
  { name: "F-06", needs: ["build", "findings"], check: checkMappingKeys },
  { name: "invariants", needs: ["findings"], check: checkInvariants },
  { name: "reach", needs: ["invariants"], check: checkReach },
  { name: "faults", needs: ["reach"], check: checkPlantedFaults },
  { name: "signatures", needs: ["build"], check: checkSignatures },
  { name: "desk", needs: ["signatures"], check: checkDesk },
  { name: "coverage", check: checkCoverage },
  { name: "slither", check: checkSlither },
  { name: "gas", needs: ["signatures"], check: checkGas },
];

await runCommand("audit", PARTS, CONCURRENCY);
