import { z } from "zod";
import { createToken, revokeToken, scopesOf } from "../../accounts/api-tokens.ts";
import { SCOPES } from "../../domain/access/scopes.ts";
import { line } from "../../platform/line.ts";
import { type ApiToken, findToken, listTokens } from "../../store/accounts/api-tokens.ts";
import { walletOf } from "../caller.ts";
import { route } from "../route.ts";
import { instant, iso, mapPage, page, pageQuery, timeText } from "../schemas/common.ts";

const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  hint: z.string().meta({ description: "The token's last four characters" }),
  scopes: z.array(z.enum(SCOPES)),
  status: z.enum(["active", "expired", "revoked"]),
  createdAt: timeText,
  expiresAt: timeText.nullable(),
  lastUsedAt: timeText.nullable().meta({ description: "To within a minute" }),
  revokedAt: timeText.nullable(),
});

export type TokenView = z.input<typeof tokenSchema>;

function tokenView(token: ApiToken): TokenView {
  const { id, name, hint, expiresAtMs, revokedAtMs } = token;
  return {
    id,
    name,
    hint,
    scopes: scopesOf(token),
    status: revokedAtMs !== null ? "revoked" : expiresAtMs !== null && expiresAtMs <= Date.now() ? "expired" : "active",
    createdAt: iso(token.createdAtMs),
    expiresAt: iso(expiresAtMs),
    lastUsedAt: iso(token.lastUsedAtMs),
    revokedAt: iso(revokedAtMs),
  };
}

export const tokenRoutes = [
  route({
    method: "post",
    path: "/api/tokens",
    summary: "Create an API token",
    access: "wallet",
    body: z.strictObject({
      name: line(100),
      scopes: z.array(z.enum(SCOPES)).min(1).max(SCOPES.length),
      expiresAt: instant.nullish().meta({ description: "Never, unless given" }),
    }),
    reply: tokenSchema.extend({ token: z.string().meta({ description: "Shown this once" }) }),
    status: 201,
    handle: async (services, { caller, body: { expiresAt, ...request } }) => {
      const { token, secret } = await createToken(services, walletOf(caller), {
        ...request,
        expiresAtMs: expiresAt ?? null,
      });
      return { ...tokenView(token), token: secret };
    },
  }),
  route({
    method: "get",
    path: "/api/tokens",
    summary: "The signed-in wallet's API tokens",
    access: "wallet",
    query: pageQuery,
    reply: page(tokenSchema),
    handle: async ({ store }, { caller, query }) =>
      mapPage(await listTokens(store.db, walletOf(caller), query), tokenView),
  }),
  route({
    method: "delete",
    path: "/api/tokens/{id}",
    summary: "Revoke an API token",
    access: "wallet",
    reply: tokenSchema,
    auditSubject: ({ store }, { caller, params }) =>
      findToken(store.db, walletOf(caller), params.id).then((token) => token && tokenView(token)),
    handle: async (services, { caller, params }) => tokenView(await revokeToken(services, walletOf(caller), params.id)),
  }),
];
