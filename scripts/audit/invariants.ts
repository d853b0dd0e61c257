import { readFileSync, writeFileSync } from "node:fs";
import { type Hex, numberToHex, pad, stringToHex, toFunctionSelector } from "viem";
import { chargeCoinAbi } from "../../backend/contract/abi.generated.ts";
import { REFUSALS } from "../../backend/contract/refusals.ts";
import { auditHardhat, LOG_FOLDER, requireSuccess } from "./programs.ts";
import { passedTests, requireNone } from "./verdicts.ts";

/** The Solidity suite appends to it after each run: a 32-byte name and a count on each line. */
const REACHED_FILE = ".audit/reached.txt";
const OUTCOMES = [
  "prepayment refunded",
  "prepayment overrun",
  "session cap met",
  "daily cap met",
  "rewards paid",
  "rewards withheld",
  "own station",
  "settled while paused",
];
const REFUSED_ATTACKS = [
  "CannotRescueChargeCoin()",
  "PlainTransferToEscrow()",
  "RoleAlreadyHeld(address)",
  "NoticeNotOver(address,uint32)",
  "SessionNotExpired(bytes32,uint32)",
  "SessionNotOpen(bytes32)",
  "RequestRefused(uint8)",
];

/** From the ABI, so that a new function fails the audit until a handler calls it. */
const functions = chargeCoinAbi.flatMap((item) =>
  item.type === "function" && item.stateMutability === "nonpayable" ? [item] : [],
);
const word = (bytes: Hex) => pad(bytes, { dir: "right" });
const GOALS: [name: string, key: Hex][] = [
  ...functions.map((item): [string, Hex] => [item.name, word(toFunctionSelector(item))]),
  ...REFUSALS.map((name, code): [string, Hex] => [`skipped as ${name}`, numberToHex(code, { size: 32 })]).slice(1),
  ...OUTCOMES.map((name): [string, Hex] => [name, word(stringToHex(name))]),
  ...REFUSED_ATTACKS.map((error): [string, Hex] => [`refused with ${error}`, word(toFunctionSelector(error))]),
];

export async function checkInvariants(): Promise<string> {
  writeFileSync(REACHED_FILE, "");
  const args = ["test", "solidity", "--grep", "^invariant_"];
  const output = requireSuccess(await auditHardhat("proofs", args, { name: "invariants" }));
  const runs = Math.min(...[...output.matchAll(/\(runs: (\d+)/g)].map(([, count]) => Number(count)));
  if (!(runs > 0 && Number.isFinite(runs))) throw new Error("an invariant had no run");
  return `${passedTests(output)} hold after every call of ${runs} runs each, with no revert`;
}

/** Needs the invariants to have run. */
export function checkReach(): string {
  const counts = new Map<string, number>();
  for (const [, key = "", count] of readFileSync(REACHED_FILE, "utf8").matchAll(/(0x\w{64}) (\d+)/g)) {
    counts.set(key, (counts.get(key) ?? 0) + Number(count));
  }
  writeFileSync(`${LOG_FOLDER}/reach.log`, GOALS.map(([name, key]) => `${counts.get(key) ?? 0}\t${name}\n`).join(""));
  requireNone(
    "the handlers never reached",
    GOALS.filter(([, key]) => !counts.has(key)).map(([name]) => name),
  );
  const refusals = REFUSALS.length - 1 + REFUSED_ATTACKS.length;
  return `all ${functions.length} writing functions, ${refusals} refusals and ${OUTCOMES.length} outcomes`;
}
