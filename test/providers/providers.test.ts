import { describe, test } from "node:test";
import { createTestClient, http, parseEther } from "viem";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { BEHAVIOURS, startProvider } from "../support/providers.ts";
import { chargeThroughOutage } from "./go-live.ts";

const NAMES = Object.keys(BEHAVIOURS);

// Each mostly waits for blocks.
describe("from nothing to a paid charge, through an outage", { concurrency: 3 }, () => {
  for (const names of [NAMES, ...NAMES.map((name) => [name])]) {
    test(`behind ${names.join(", ")}`, async (t) => {
      const chain = await startEmbeddedChain({ flags: ["--block-time", "1"] });
      const provider = await startProvider(chain.rpcUrl, names);
      const control = createTestClient({ mode: "anvil", transport: http(chain.rpcUrl) });
      try {
        await chargeThroughOutage(t, provider, {
          fund: (address) => control.setBalance({ address, value: parseEther("100") }),
          pass: () => control.mine({ blocks: 300, interval: 0 }),
        });
      } finally {
        provider.close();
        await chain.stop();
      }
    });
  }
});
