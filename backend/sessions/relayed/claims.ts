import type { Address } from "viem";
import { readAccount } from "../../contract/account.ts";
import { formatMoney } from "../../domain/pricing/currency.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import type { Oracle } from "../oracle.ts";
import { OWN_WALLET, relayWithinAllowance } from "./allowance.ts";

/** Behind starts, and ahead of settlements that have days to spare. */
const URGENT_IN_MS = 3600_000;

/** Has the oracle pay the gas of an account's claim, within bounds. Returns the outbox item's id. */
export async function relayClaim(oracle: Oracle, account: Address): Promise<string> {
  const { client, deployment, store, clock, minRelayedClaim } = oracle;
  const { earnings, rewards } = await readAccount(client, deployment.contract, account);
  if (earnings + rewards === 0n) throw new Problem("conflict", "nothingToClaim", "There is nothing to claim.");
  if (earnings + rewards < minRelayedClaim) {
    throw new Problem(
      "conflict",
      "claimTooSmall",
      `We pay the gas for claims of ${formatMoney(minRelayedClaim, oracle.currency)} or more. ${OWN_WALLET}`,
    );
  }
  return store.write(
    (tx) => relayWithinAllowance(oracle, tx, account, { kind: "claim", account }, clock.nowMs() + URGENT_IN_MS),
    { guard: guards.wallet(account) },
  );
}
