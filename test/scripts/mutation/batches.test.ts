import assert from "node:assert/strict";
import { test } from "node:test";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import { encodeFunctionData } from "viem";
import { buildBatches } from "../../../scripts/mutation/batches.ts";
import { buildSubject } from "../../../scripts/mutation/compiler.ts";
import { generateMutants } from "../../../scripts/mutation/mutants.ts";

const SOURCE = `// SPDX-License-Identifier: MIT
// Offsets count bytes: Zürich, 5 €.
contract ChargeCoin {
    uint8 constant FEE = 3;
    uint256 total;
    event Paid();
    modifier closed() { revert(); _; }
    function pay(uint256 a) external returns (uint256) {
        if (a < 20) total += a * FEE;
        emit Paid();
        return total + uint8(255);
    }
    function shut() external closed {}
}`;
const sources = { "contracts/ChargeCoin.sol": Buffer.from(SOURCE).toString("latin1") };

test("each mutant in a shared build computes what its own source says, and the rest do not compile", async () => {
  const { provider } = await (await createHardhatRuntimeEnvironment({})).network.create();
  const [from] = await provider.send("eth_accounts");
  const payTen = async ({ abi, bytecode }) => {
    const hash = await provider.send("eth_sendTransaction", [{ from, data: bytecode }]);
    const { contractAddress: to } = await provider.send("eth_getTransactionReceipt", [hash]);
    const data = encodeFunctionData({ abi, functionName: "pay", args: [10n] });
    return provider.send("eth_call", [{ to, data }]).then(Number, () => "reverts");
  };

  const found = {};
  for (const batch of buildBatches(sources, buildSubject(sources, "ChargeCoin"), generateMutants(sources))) {
    if (batch.invalid) {
      found[batch.invalid.name] = "invalid";
      continue;
    }
    assert.equal(await payTen(batch.unmutated), 285);
    for (const [{ name }, coin] of batch.mutants) found[name] = await payTen(coin);
  }
  assert.deepEqual(found, {
    "ChargeCoin.FEE: 3 -> (3 + 1) in uint8 constant FEE = 3;": 295,
    "ChargeCoin.closed: revert() -> removed": 285,
    "ChargeCoin.pay: a < 20 -> true": 285,
    "ChargeCoin.pay: a < 20 -> false": 255,
    "ChargeCoin.pay: a < 20 -> !(a < 20)": 255,
    "ChargeCoin.pay: a < 20 -> (a <= 20)": 285,
    "ChargeCoin.pay: 20 -> (20 + 1) in if (a < 20) total += a * FEE;": 285,
    "ChargeCoin.pay: total += a * FEE -> total -= a * FEE": "reverts",
    "ChargeCoin.pay: total += a * FEE -> total = a * FEE": 285,
    "ChargeCoin.pay: total += a * FEE -> removed": 255,
    "ChargeCoin.pay: a * FEE -> (a / FEE)": 258,
    "ChargeCoin.pay: emit Paid() -> removed": 285,
    "ChargeCoin.pay: total + uint8(255) -> (total - uint8(255))": "reverts",
    "ChargeCoin.pay: 255 -> (255 + 1) in return total + uint8(255);": "invalid",
    "ChargeCoin.shut: closed -> removed": 285,
  });
});
