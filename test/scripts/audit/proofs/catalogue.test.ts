import assert from "node:assert/strict";
import { test } from "node:test";
import { parseAbi } from "viem";
import {
  findClaims,
  findProofs,
  requireFaultForEach,
  requireProofForEach,
  writingFunctions,
} from "../../../../scripts/audit/proofs/catalogue.ts";
import type { Fault } from "../../../../scripts/audit/proofs/faults.ts";

const SOURCE = `
  function check_claim(address account) external proof {
    _run(abi.encodeCall(IEarnings.claim, (account)));
    _claim("solvent", true);
  }
  function check_pause() external proof { _claim("rules", true); }
  function _helper() private { _run(abi.encodeCall(CHG.pause, ())); }`;
const PROOFS = findProofs([SOURCE]);

test("whatever can write counts as a writing function", () => {
  const abi = parseAbi([
    "function claim()",
    "function pay() payable",
    "function owner() view",
    "receive() external payable",
  ]);
  assert.deepEqual(writingFunctions(abi), ["claim", "pay", "receive"]);
});

test("a writing function needs a proof of its name that calls it", () => {
  requireProofForEach(["claim"], PROOFS);
  assert.throws(() => requireProofForEach(["claim", "burn"], PROOFS), /no proof.*\n {2}burn$/);
  assert.throws(() => requireProofForEach(["pause"], PROOFS), /no proof.*\n {2}pause$/);
});

test("one proof does not pass for two functions of one name", () => {
  assert.throws(() => requireProofForEach(["claim", "claim"], PROOFS), /share a name/);
});

test("each proof and each claim needs a planted fault", () => {
  const fault = (claim: string, proofs: string[]): Fault => ({ name: "a", edit: (sources) => sources, claim, proofs });
  const claims = findClaims([SOURCE]);
  requireFaultForEach(PROOFS, claims, [fault("solvent", ["claim"]), fault("rules", ["pause"])]);
  assert.throws(() => requireFaultForEach(PROOFS, claims, [fault("solvent", ["claim"])]), /\n {2}pause\n {2}rules$/);
});
