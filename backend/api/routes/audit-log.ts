import { z } from "zod";
import { line } from "../../platform/line.ts";
import { type AuditEntry, listAuditEntries, type OwnActions } from "../../store/accounts/audit.ts";
import { type Caller, hasScope, walletOf } from "../caller.ts";
import { route } from "../route.ts";
import {
  address,
  addressText,
  instant,
  iso,
  mapPage,
  page,
  pageQuery,
  stationId,
  timeText,
} from "../schemas/common.ts";

const outcome = z
  .enum(["begun", "done", "refused", "failed"])
  .meta({ description: "`begun`: it is under way, or the server stopped before it could note the outcome" });

const entrySchema = z.object({
  id: z.int(),
  at: timeText,
  actor: z.object({
    credential: z.enum(["signIn", "apiToken", "operatorToken", "sessionToken", "plugin"]),
    address: addressText.nullable(),
    isOperator: z.boolean(),
    staffName: z.string().nullable().meta({ description: "What the owner calls them, if they acted as staff" }),
    tokenId: z.string().nullable(),
    tokenName: z.string().nullable(),
    ip: z
      .string()
      .nullable()
      .meta({ description: "With the token and the user agent, only for the actor or an operator" }),
    userAgent: z.string().nullable(),
  }),
  action: z.string().meta({ description: "The operation's id in this document" }),
  summary: z.string(),
  method: z.string(),
  path: z.string(),
  stationId: z.string().nullable(),
  request: z.unknown().meta({ description: "The body, with secrets masked" }),
  before: z.unknown().meta({ description: "What was acted on, where the operation can read it" }),
  after: z.unknown().meta({ description: "The same afterwards, or else the reply" }),
  outcome,
  status: z.int().nullable(),
  error: z.string().nullable(),
});

export type AuditEntryView = z.input<typeof entrySchema>;

const auditQuery = pageQuery.extend({
  address: address.optional().meta({ description: "The wallet that acted" }),
  tokenId: line(64).optional(),
  stationId: stationId.optional(),
  action: line(200).optional(),
  outcome: outcome.optional(),
  search: line(100).optional().meta({ description: "In the summary, path, wallet and station" }),
  from: instant.optional(),
  to: instant.optional().meta({ description: "Exclusive" }),
});

/** Of what its wallet did, an API token reads what its scopes cover, and so nothing about tokens. */
function ownActionsFor(reader: Caller): OwnActions[] | undefined {
  if (!reader.apiToken || reader.isOperator) return undefined;
  return [
    { pathPrefix: "/api/owner/", unlessOperator: true },
    { pathPrefix: "/api/owner/locations" },
    { pathPrefix: "/api/owner/admissions" },
    ...(hasScope(reader, "webhooks:read") ? [{ pathPrefix: "/api/webhooks" }] : []),
  ];
}

function entryView(entry: AuditEntry, reader: Caller): AuditEntryView {
  const { id, credential, address, action, summary, method, path, stationId, outcome, status, error } = entry;
  const isOwn = reader.apiToken ? reader.apiToken.id === entry.tokenId : reader.address === address;
  const maySeeActor = reader.isOperator || isOwn;
  return {
    id,
    at: iso(entry.atMs),
    action,
    summary,
    method,
    path,
    stationId,
    outcome,
    status,
    error,
    actor: {
      credential,
      address,
      isOperator: entry.isOperator === 1,
      staffName: entry.staffName,
      tokenId: maySeeActor ? entry.tokenId : null,
      tokenName: maySeeActor ? entry.tokenName : null,
      ip: maySeeActor ? entry.ip : null,
      userAgent: maySeeActor ? entry.userAgent : null,
    },
    request: JSON.parse(entry.request ?? "null"),
    before: JSON.parse(entry.before ?? "null"),
    after: JSON.parse(entry.after ?? "null"),
  };
}

function auditLogRoute(area: "admin" | "owner", summary: string) {
  return route({
    method: "get",
    path: `/api/${area}/audit-log`,
    summary,
    access: area === "admin" ? "operator" : "wallet",
    query: auditQuery,
    reply: page(entrySchema),
    handle: async ({ store }, { caller, query: { from, to, ...filter } }) => {
      const visibleTo = area === "owner" ? walletOf(caller) : undefined;
      const ownActions = ownActionsFor(caller);
      // The filter would show which entries are another token's.
      if (ownActions && filter.tokenId && filter.tokenId !== caller.apiToken?.id) return { items: [], hasMore: false };
      const entries = await listAuditEntries(store.db, { ...filter, visibleTo, ownActions, fromMs: from, toMs: to });
      return mapPage(entries, (entry) => entryView(entry, caller));
    },
  });
}

export const auditLogRoutes = [
  auditLogRoute("admin", "Every privileged action and refused attempt, the newest first"),
  auditLogRoute("owner", "What was done at the signed-in owner's stations or in their name, the newest first"),
];
