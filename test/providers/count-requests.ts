import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { createTestClient, http, parseEther, walletActions } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { stationKey } from "../../backend/contract/ids.ts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { eventually } from "../support/network.ts";
import { startProvider } from "../support/providers.ts";
import { goLive } from "./go-live.ts";

/** A whole number of each of an idle server's cycles. */
const IDLE_MINUTES = 30;
/** Long enough for what a session sets off to end. */
const REST_MS = 75_000;

/* Counts a server's requests in real time, with default settings, on two-second blocks. */
describe("requests to the provider", { concurrency: 2 }, () => {
  for (const names of [[], ["quickNode", "alchemy"]]) {
    test(names.length > 0 ? "with 15 requests a second, and logs of 10 blocks" : "with no limits", async (t) => {
      const chain = await startEmbeddedChain({ flags: ["--block-time", "2"] });
      const provider = await startProvider(chain.rpcUrl, names);
      const node = createTestClient({ mode: "anvil", chain: DEV_CHAIN, transport: http(chain.rpcUrl) }).extend(
        walletActions,
      );
      const fund = (address) => node.setBalance({ address, value: parseEther("100") });
      async function count(work) {
        const before = provider.requests.length;
        await work();
        return provider.requests.length - before;
      }
      try {
        const { cwd, charger, payForCharge } = await goLive(t, provider.url, fund);
        await sleep(REST_MS);
        const perDay = ((await count(() => sleep(IDLE_MINUTES * 60_000))) * 1440) / IDLE_MINUTES;
        const perSession = await count(() => payForCharge((end) => sleep(REST_MS).then(end)));
        await sleep(REST_MS);

        // The worst moment for an order is just after a check.
        const before = provider.requests.length;
        await eventually(() => provider.requests.length > before);
        const account = privateKeyToAccount(readFileSync(join(cwd, "keys/driver.key"), "utf8").trim());
        await fund(account.address);
        const terms = { stationId: stationKey("YARD-1"), connectorId: 1, tariffId: 3, prepayment: parseEther("5") };
        const order = { driver: account.address, ...terms, expiry: 0, deadline: 2 ** 32 - 1, nonce: 9999n };
        const { contract: address } = JSON.parse(readFileSync(join(cwd, "deployment.json"), "utf8"));
        const sentAtMs = performance.now();
        await node.writeContract({ account, address, abi, functionName: "startCharging", args: [order, "0x"] });
        await eventually(() => charger.starts[1]);
        const seconds = ((performance.now() - sentAtMs) / 1000).toFixed(1);

        t.diagnostic(`${perDay} a day when idle, ${perSession} for a session, ${seconds} s to start a direct order`);
        assert.ok(perDay <= 15_000);
      } finally {
        provider.close();
        await chain.stop();
      }
    });
  }
});
