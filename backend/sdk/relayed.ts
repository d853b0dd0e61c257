import type { Hex } from "viem";
import type { RelayView } from "../api/routes/customer/accounts.ts";
import { type Client, sdkError } from "./client.ts";
import { followRoute } from "./follow.ts";

/** Waits until a request that the server relays has been mined, and returns its transaction's hash. */
export async function waitForRelay(client: Client, { id }: RelayView): Promise<Hex> {
  let error: string | null = null;
  for await (const relay of followRoute(client, "GET /api/customer/relays/{id}", {}, { params: { id } })) {
    if (relay.transactionHash) return relay.transactionHash;
    error = relay.error;
    if (relay.status === "failed") break;
  }
  throw sdkError(409, "relayFailed", `Refused: ${error}.`);
}
