import { createSiweMessage } from "viem/siwe";
import { type Client, request, type Signer } from "./client.ts";
import { getNetwork } from "./reads.ts";

/** Signs an EIP-4361 message for the client's own URL, and returns a client that acts as this wallet. */
export async function signIn(client: Client, signer: Signer): Promise<Client> {
  const [{ chainId }, { nonce }] = await Promise.all([
    getNetwork(client),
    request<{ nonce: string }>(client, "POST", "/api/auth/nonces"),
  ]);
  const { host, origin } = new URL(client.url);
  const message = createSiweMessage({
    address: signer.address,
    chainId,
    domain: host,
    nonce,
    statement: "Sign in to ChargeCoin. This moves no money.",
    uri: origin,
    version: "1",
  });
  const signature = await signer.signMessage({ message });
  const { token } = await request<{ token: string }>(client, "POST", "/api/auth/login", { message, signature });
  return { ...client, token };
}
