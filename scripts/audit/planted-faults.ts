/** An invariant that cannot fail proves nothing. So each must catch a fault put into a copy of the contracts. */
import { readFileSync, writeFileSync } from "node:fs";
import { buildSubject, readSources } from "../mutation/compiler.ts";
import { auditHardhat } from "./programs.ts";
import { requireNone } from "./verdicts.ts";

const BYTECODE_FILE = ".audit/faulty-bytecode.json";

const FAULTS = [
  {
    invariant: "invariant_exactSolvency",
    file: "contracts/escrow/Earnings.sol",
    right: "(balance - drawn).toUint96()",
    wrong: "balance.toUint96()",
    message: "the balance is not what is owed",
  },
  {
    invariant: "invariant_fixedSupply",
    file: "contracts/ChargeCoin.sol",
    right: "ERC20._update(address(this), to, amount)",
    wrong: "ERC20._update(address(0), to, amount)",
    message: "the supply changed",
  },
  {
    invariant: "invariant_nobodyPaysMoreThanSigned",
    file: "contracts/escrow/Deposits.sol",
    right: "Math.saturatingSub(dailyCap, spentToday)",
    wrong: "dailyCap",
    message: "a bill is over what was signed",
  },
  {
    invariant: "invariant_sessionEndsOnce",
    file: "contracts/escrow/Deposits.sol",
    right: "_settledNumbers.set(number);",
    wrong: "",
    message: "a session ended twice",
  },
  {
    invariant: "invariant_everyoneCanLeaveAlone",
    file: "contracts/escrow/Prepayments.sol",
    right: "function reclaim(bytes32 sessionId) external",
    wrong: "function reclaim(bytes32 sessionId) external whenNotPaused",
    message: "the way out is blocked",
  },
];

export async function checkPlantedFaults(): Promise<string> {
  const invariants = readFileSync("audit/invariants/Invariants.t.sol", "utf8").match(/invariant_\w+/g) ?? [];
  requireNone(
    "no fault is planted for",
    invariants.filter((name) => !FAULTS.some(({ invariant }) => invariant === name)),
  );

  const sources = readSources("contracts/**/*.sol");
  for (const { invariant, file, right, wrong, message } of FAULTS) {
    const source = sources[file];
    if (!source?.includes(right)) throw new Error(`${file} no longer holds: ${right}`);
    const { bytecode } = buildSubject({ ...sources, [file]: source.replace(right, wrong) }, "ChargeCoin");
    writeFileSync(BYTECODE_FILE, JSON.stringify(bytecode));

    const { succeeded, output, logFile } = await auditHardhat("proofs", ["test", "solidity", "--grep", invariant], {
      name: `fault-${invariant}`,
      env: { AUDIT_BYTECODE_FILE: BYTECODE_FILE },
    });
    if (succeeded || !output.includes(message))
      throw new Error(`${invariant} did not report its fault: see ${logFile}`);
  }
  return `each of the ${FAULTS.length} invariants catches the fault planted for it`;
}
