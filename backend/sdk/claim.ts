import type { Hex } from "viem";
import { type Client, request } from "./client.ts";
import { whenRelayed } from "./relayed.ts";

/** Pays the signed-in wallet its earnings and rewards, at no cost in ETH. Resolves with the mined transaction's hash. */
export async function claim(client: Client): Promise<Hex> {
  return whenRelayed(client, await request(client, "POST", "/api/customer/claims"));
}
