import type { Hex } from "viem";
import type { RelayView } from "../api/routes/customer/accounts.ts";
import { ApiError, type Client } from "./client.ts";
import { follow } from "./follow.ts";

/** Waits until a request that the server relays has been mined, and returns its transaction's hash. */
export async function whenRelayed(client: Client, { id }: RelayView): Promise<Hex> {
  let error: string | null = null;
  for await (const relay of follow<RelayView>(client, `/api/customer/relays/${id}`)) {
    if (relay.transactionHash) return relay.transactionHash;
    error = relay.error;
    if (relay.status === "failed") break;
  }
  throw new ApiError(409, "relayFailed", `Refused: ${error}.`);
}
