import type { Address } from "viem";
import { formatAmount } from "../billing/amount.ts";
import { chargeCoinAbi as abi } from "../contract/abi.generated.ts";
import { Problem } from "../runtime/problem.ts";
import { findAccountItems } from "../store/outbox.ts";
import type { Oracle } from "./oracle.ts";
import { relay } from "./save.ts";

const DAY_MS = 24 * 3600_000;
const MAX_CLAIMS_PER_DAY = 10;

/** Has the oracle pay the gas of an account's claim, within bounds. Returns the outbox item's id. */
export async function relayClaim(oracle: Oracle, account: Address): Promise<string> {
  const { client, deployment, store, clock, minRelayedClaim } = oracle;
  const [earnings, rewards] = await client.readContract({
    address: deployment.contract,
    abi,
    functionName: "claimable",
    args: [account],
  });
  if (earnings + rewards === 0n) throw new Problem("conflict", "nothingToClaim", "There is nothing to claim.");

  const alternative = "Claim later, or send the claim from your own wallet.";
  if (earnings + rewards < minRelayedClaim) {
    throw new Problem(
      "conflict",
      "claimTooSmall",
      `We pay the gas for claims of ${formatAmount(minRelayedClaim)} CHG or more. ${alternative}`,
    );
  }

  return store.write(async (tx) => {
    const recent = await findAccountItems(tx.db, account, "claim", clock.nowMs() - DAY_MS);
    const underWay = recent.find(({ status }) => status === "waiting" || status === "sent");
    if (underWay) return underWay.id;
    if (recent.length >= MAX_CLAIMS_PER_DAY) {
      throw new Problem(
        "tooOften",
        "tooManyClaims",
        `We pay the gas for ${MAX_CLAIMS_PER_DAY} claims a day. ${alternative}`,
      );
    }
    return relay(oracle, tx, { call: { kind: "claim", account }, account, urgentAtMs: clock.nowMs() + DAY_MS });
  });
}
