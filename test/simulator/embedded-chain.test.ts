import assert from "node:assert/strict";
import { globSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { zeroAddress } from "viem";
import { createChainClient } from "../../backend/chain/client.ts";
import { DevChain } from "../../backend/simulator/dev-chain.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";

test("a long chain keeps its recent states, and leaves nothing in the home or temporary folder", async (t) => {
  const home = mkdtempSync(join(tmpdir(), "chargecoin-home-"));
  t.after(() => rmSync(home, { recursive: true, force: true }));
  Object.assign(process.env, { HOME: home, TMPDIR: home });
  const { rpcUrl, stop } = await startEmbeddedChain();
  t.after(stop);
  const { control } = new DevChain(rpcUrl);

  await control.setBalance({ address: zeroAddress, value: 7n });
  for (let round = 0; round < 12; round++) await control.mine({ blocks: 50 });
  await control.setBalance({ address: zeroAddress, value: 8n });
  assert.equal(await createChainClient(rpcUrl).getBalance({ address: zeroAddress, blockNumber: 200n }), 7n);

  await control.request({ method: "anvil_reorg", params: [5, []] });
  await stop();
  assert.deepEqual(globSync([".foundry/anvil/tmp/*", "chargecoin-*"], { cwd: home }), []);
});
