import type { Hex } from "viem";
import { call } from "./call.ts";
import type { Client } from "./client.ts";
import { waitForRelay } from "./relayed.ts";

/** Pays the signed-in wallet its earnings and rewards, at no cost in ETH. Resolves with the mined transaction's hash. */
export async function claim(client: Client): Promise<Hex> {
  return waitForRelay(client, await call(client, "POST /api/customer/claims"));
}
