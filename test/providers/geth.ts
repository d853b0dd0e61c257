import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { createWalletClient, http, parseEther, publicActions } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { settlementLoad } from "../../backend/contract/calls.ts";
import { callLoad } from "../../backend/contract/deploy.ts";
import { readSlotGas } from "../../backend/contract/gas.ts";
import { scratch } from "../support/processes.ts";
import { startProvider } from "../support/providers.ts";
import { freePort, serverProcess } from "../support/server-process.ts";
import { chargeThroughOutage } from "./go-live.ts";

const GETH = process.env.GETH ?? "geth";
assert.ok(!spawnSync(GETH, ["version"]).error, "geth is not on the PATH, and GETH does not name it");

/** geth's own development chain, with two-second blocks of 60 million gas, under the rules of one fork. */
async function startGeth(fork) {
  const folder = mkdtempSync(join(scratch, "geth-"));
  const genesis = JSON.parse(execFileSync(GETH, ["--dev", "dumpgenesis"], { encoding: "utf8", stdio: "pipe" }));
  const later = { amsterdamTime: fork === "Amsterdam" ? 0 : undefined, bogotaTime: undefined };
  genesis.config = { ...genesis.config, ...later };
  genesis.gasLimit = "0x3938700";
  // The account that geth unlocks in this mode.
  genesis.alloc["71562b71999873db5b286df957af199ec94617f7"] = { balance: `0x${"f".repeat(24)}` };
  writeFileSync(join(folder, "genesis.json"), JSON.stringify(genesis));
  execFileSync(GETH, ["--datadir", folder, "init", join(folder, "genesis.json")], { stdio: "pipe" });

  const port = await freePort();
  const mining = ["--dev", "--dev.period", "2", "--datadir", folder];
  const serving = ["--http", "--http.addr", "127.0.0.1", "--http.port", String(port), "--ipcdisable"];
  const geth = serverProcess({ command: GETH, args: [...mining, ...serving], ready: /HTTP server started/ });
  await geth.start();
  return { url: `http://127.0.0.1:${port}`, stop: geth.stop };
}

for (const fork of ["Osaka", "Amsterdam"]) {
  test(`from nothing to a paid charge on geth under ${fork} rules, through an outage`, async (t) => {
    const geth = await startGeth(fork);
    const provider = await startProvider(geth.url, ["quickNode", "alchemy"]);
    const node = createWalletClient({ transport: http(geth.url) }).extend(publicActions);
    try {
      const [account] = await node.getAddresses();
      async function fund(to) {
        const hash = await node.sendTransaction({ account, to, value: parseEther("10"), chain: null });
        while (!(await node.getTransactionReceipt({ hash }).catch(() => undefined))) await sleep(200);
      }
      const { cwd } = await chargeThroughOutage(t, provider, { fund, pass: () => sleep(30_000) });

      const json = (name) => JSON.parse(readFileSync(join(cwd, name), "utf8"));
      const gasOf = async (hash) => (await node.getTransactionReceipt({ hash })).gasUsed;
      const used = {};
      for (const { step, hash } of json("deployment.json.journal").transactions) used[step] = await gasOf(hash);
      for (const eventName of ["SessionStarted", "SessionSettled"]) {
        const address = json("deployment.json").contract;
        const [{ transactionHash }] = await node.getContractEvents({ address, abi, eventName, fromBlock: 0n });
        used[eventName] = await gasOf(transactionHash);
      }
      const slotGas = await readSlotGas(node);
      t.diagnostic(
        `gas: a new slot ${slotGas}, ${Object.entries(used)
          .map((each) => each.join(" "))
          .join(", ")}`,
      );

      const { createContract, SessionStarted: _, SessionSettled, ...calls } = used;
      assert.equal(createContract > 2n ** 24n, fork === "Amsterdam");
      assert.ok(SessionSettled <= settlementLoad(slotGas).gas);
      for (const [step, gas] of Object.entries(calls)) assert.ok(gas <= callLoad(slotGas).gas, step);
    } finally {
      provider.close();
      await geth.stop();
    }
  });
}
