import { randomBytes } from "node:crypto";
import {
  type Address,
  getAddress,
  type Hex,
  type PublicClient,
  type VerifyMessageParameters,
  verifyMessage,
} from "viem";
import { parseSiweMessage } from "viem/siwe";
import type { Deployment } from "../contract/typed-data.ts";
import { Problem } from "../platform/problem.ts";
import { hashSecret, newSecret } from "../platform/secrets.ts";
import { insertChallenge, insertLogin, takeChallenge } from "../store/accounts/logins.ts";
import type { Store } from "../store/store.ts";

export interface SignInContext {
  store: Store;
  client: PublicClient;
  deployment: Deployment;
  /** The URLs under which people reach this server. A message for any other is not ours. */
  origins: string[];
}

export interface Login {
  token: string;
  address: Address;
  expiresAtMs: number;
}

/** In real time, which the demo does not move. */
const CHALLENGE_MS = 10 * 60_000;
const LOGIN_MS = 7 * 24 * 3600_000;

export async function newChallenge({ store }: SignInContext): Promise<string> {
  const nonce = randomBytes(16).toString("hex");
  await store.write(({ db }) => insertChallenge(db, { nonce, expiresAtMs: Date.now() + CHALLENGE_MS }, Date.now()));
  return nonce;
}

/** Checks an EIP-4361 message and its signature, by key or by contract wallet. */
export async function signIn(context: SignInContext, message: string, signature: Hex): Promise<Login> {
  const { store, client, deployment, origins } = context;
  const refuse = (cause: string): Problem =>
    new Problem("unauthenticated", "signInRefused", `Sign-in refused: ${cause}.`);
  const { address, domain, scheme, chainId, nonce, version, expirationTime, notBefore } = parseSiweMessage(message);
  if (!address || !nonce || version !== "1") throw refuse("the message is not in the form of EIP-4361");

  const isOurs = origins.some((origin) => origin === `${scheme ?? new URL(origin).protocol.slice(0, -1)}://${domain}`);
  if (!isOurs) throw refuse(`the message is for another site than ${origins[0]}`);
  if (chainId !== deployment.chainId) throw refuse(`the message is for another chain than ${deployment.chainId}`);
  const now = new Date();
  if (!(now < (expirationTime ?? Infinity) && now >= (notBefore ?? 0)))
    throw refuse("the message is not valid at this time");
  if (!(await isSignedByAddress(client, { address, message, signature })))
    throw refuse("the signature is not this address's");

  const token = newSecret();
  const login = { address: getAddress(address), expiresAtMs: now.getTime() + LOGIN_MS };
  await store.write(async ({ db }) => {
    if (!(await takeChallenge(db, nonce, now.getTime())))
      throw refuse("its nonce is unknown, used or older than ten minutes");
    await insertLogin(db, { ...login, tokenHash: hashSecret(token) }, now.getTime());
  });
  return { ...login, token };
}

/** A plain key is checked here, so that it can sign in while the chain is unreachable. */
async function isSignedByAddress(client: PublicClient, signed: VerifyMessageParameters): Promise<boolean> {
  return (await verifyMessage(signed).catch(() => false)) || client.verifyMessage(signed).catch(() => false);
}
