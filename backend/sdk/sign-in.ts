import type { Hex } from "viem";
import { createSiweMessage } from "viem/siwe";
import { call } from "./call.ts";
import type { Client, Signer } from "./client.ts";
import { getNetwork } from "./reads.ts";

/** Returns a client that acts as this wallet. */
export async function signIn(client: Client, signer: Signer): Promise<Client> {
  const { token } = await call(client, "POST /api/auth/sign-in", { body: await signChallenge(client, signer) });
  return { ...client, token };
}

/** Signs an EIP-4361 message for the client's own URL. */
export async function signChallenge(client: Client, signer: Signer): Promise<{ message: string; signature: Hex }> {
  const [{ chainId }, { nonce }] = await Promise.all([getNetwork(client), call(client, "POST /api/auth/nonces")]);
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
  return { message, signature: await signer.signMessage({ message }) };
}
