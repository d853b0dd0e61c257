import { sql } from "kysely";
import type { Address } from "viem";
import { chargeCoinAbi } from "../../contract/abi.generated.ts";
import { readSessionKey } from "../../contract/ids.ts";
import { raiseCounter } from "../../store/meta.ts";
import { findDriverSessions } from "../../store/sessions/sessions.ts";
import type { Store } from "../../store/store.ts";
import type { Oracle } from "../oracle.ts";

/** A word with fewer free nonces is left, so that this many quotes can be open at once without two being alike. */
const MIN_FREE = 32;

let lastTurn = 0;

/** Nodes share the count, as one driver's quotes may come from several. */
async function nextQuoteCount(store: Store): Promise<number> {
  if (store.kind === "sqlite") return lastTurn++;
  return store.write((tx) => tx.count((db) => raiseCounter(db, "lastNonceTurn", 0, (last) => sql`${last} + 1`)));
}

/**
 * A nonce for the driver's next signature, from the lowest word of the contract's bitmap that has room.
 * Sharing a word saves gas, and lets a wallet find its sessions from the chain alone.
 */
export async function chooseNonce({ client, deployment, store }: Oracle, driver: Address): Promise<bigint> {
  // Every open session counts, since a reorganisation can free its nonce on the chain.
  const underWay = await findDriverSessions(store.db, driver, [
    "authorizing",
    "starting",
    "charging",
    "held",
    "settling",
    "unfunded",
  ]);
  const taken = new Set(underWay.map(({ key, funding }) => key && funding !== "deposit" && readSessionKey(key).number));

  const turn = await nextQuoteCount(store);
  for (let word = 0n; ; word++) {
    const args = [driver, word] as const;
    const used = await client.readContract({
      address: deployment.contract,
      abi: chargeCoinAbi,
      functionName: "usedNonces",
      args,
    });
    const free: bigint[] = [];
    for (let bit = 0n; bit < 256n; bit++) {
      if (((used >> bit) & 1n) === 0n && !taken.has(word * 256n + bit)) free.push(word * 256n + bit);
    }
    const nonce = free[turn % free.length];
    if (nonce !== undefined && free.length >= MIN_FREE) return nonce;
  }
}
