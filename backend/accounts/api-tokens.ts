import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Address } from "viem";
import type { Scope } from "../domain/access/scopes.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { Problem } from "../platform/problem.ts";
import { hashSecret, newSecret } from "../platform/secrets.ts";
import { type ApiToken, countUsableTokens, findToken, insertToken, updateToken } from "../store/accounts/api-tokens.ts";
import type { Changes } from "../store/changes.ts";
import type { Store } from "../store/store.ts";
import { isRegistrar } from "./roles.ts";

/* Tokens use real time, which the demo does not move. */

interface TokenContext {
  store: Store;
  changes: Changes;
  logger: Logger;
  operators: Address[];
}

type TokenRequest = Pick<ApiToken, "name" | "expiresAtMs"> & { scopes: Scope[] };
/** Lets a scanner for secrets recognise one. */
export const API_TOKEN_PREFIX = "chg_api_";
const MAX_USABLE_TOKENS = 20;
/** The last use is saved at most this often, so that most requests need no write. */
const LAST_USE_STEP_MS = 60_000;

/** The secret is returned here, and kept nowhere. */
export function createToken(
  { store, changes, operators }: TokenContext,
  address: Address,
  { name, scopes, expiresAtMs }: TokenRequest,
): Promise<{ token: ApiToken; secret: string }> {
  return store.write(async ({ db, afterCommit }) => {
    const createdAtMs = Date.now();
    if (expiresAtMs !== null && expiresAtMs <= createdAtMs)
      throw new Problem("invalid", "invalidRequest", "expiresAt: must be in the future");
    const isAdmin = operators.includes(address) || (await isRegistrar(db, address));
    if (!isAdmin && scopes.some((scope) => scope.startsWith("admin:")))
      throw new Problem("forbidden", "forbidden", "Only the operator or the registrar can grant an admin scope.");
    if ((await countUsableTokens(db, address, createdAtMs)) >= MAX_USABLE_TOKENS)
      throw new Problem(
        "conflict",
        "tooManyTokens",
        `A wallet can have ${MAX_USABLE_TOKENS} tokens. Revoke one first.`,
      );

    const secret = API_TOKEN_PREFIX + newSecret();
    const token: ApiToken = {
      id: randomUUID(),
      address,
      name,
      createdAtMs,
      expiresAtMs,
      lastUsedAtMs: null,
      revokedAtMs: null,
      tokenHash: hashSecret(secret),
      hint: secret.slice(-4),
      scopes: [...new Set(scopes)].join(" "),
    };
    await insertToken(db, token);
    afterCommit(() => changes.publish({ type: "account", address }));
    return { token, secret };
  });
}

export function revokeToken({ store, changes }: TokenContext, address: Address, id: string): Promise<ApiToken> {
  return store.write(async ({ db, afterCommit }) => {
    const token = await findToken(db, address, id);
    if (!token) throw new Problem("notFound", "unknownToken", "This wallet has no such token.");
    const revokedAtMs = token.revokedAtMs ?? Date.now();
    await updateToken(db, id, { revokedAtMs });
    afterCommit(() => changes.publish({ type: "account", address }));
    return { ...token, revokedAtMs };
  });
}

/** Never fails: a full disk must not keep a token from reading. */
export async function recordTokenUse({ store, changes, logger }: TokenContext, token: ApiToken): Promise<void> {
  const { id, address, lastUsedAtMs } = token;
  if (lastUsedAtMs !== null && Date.now() - lastUsedAtMs < LAST_USE_STEP_MS) return;
  await store
    .write(({ db }) => updateToken(db, id, { lastUsedAtMs: Date.now() }))
    .then(() => changes.publish({ type: "account", address }))
    .catch((error: unknown) => logger.warn({ cause: errorSummary(error) }, "a token's use was not noted"));
}

export function scopesOf({ scopes }: ApiToken): Scope[] {
  return scopes.split(" ") as Scope[];
}
