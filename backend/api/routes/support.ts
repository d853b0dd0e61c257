import { z } from "zod";
import { line, paragraphs } from "../../platform/line.ts";
import { getSupport, type Support, saveSupport } from "../../store/accounts/support.ts";
import { type Caller, walletOf } from "../caller.ts";
import { route } from "../route.ts";
import { address } from "../schemas/common.ts";
import type { Services } from "../services.ts";

const supportRequest = z.strictObject({
  email: z.email("must be an email address").max(200).nullable().default(null),
  phone: line(40)
    .regex(/^\+?[\d ()./-]*\d[\d ()./-]*$/, "must be a phone number")
    .nullable()
    .default(null),
  terms: paragraphs(20_000).nullable().default(null).meta({ description: "Plain text" }),
  termsUrl: z
    .url({ protocol: /^https?$/, error: "must be an http or https address" })
    .max(500)
    .nullable()
    .default(null),
});

const supportSchema = z.object({
  email: z.string().nullable(),
  phone: z.string().nullable(),
  terms: z.string().nullable(),
  termsUrl: z.string().nullable(),
});

export type SupportView = z.input<typeof supportSchema>;

async function supportView({ store }: Services, party: Support["party"]): Promise<SupportView> {
  const { email, phone, terms, termsUrl } = await getSupport(store.db, party);
  return { email, phone, terms, termsUrl };
}

function saveRoute<Area extends "owner" | "admin">(area: Area) {
  const partyOf = (caller: Caller): Support["party"] => (area === "owner" ? walletOf(caller) : "network");
  return route({
    method: "put",
    path: `/api/${area}/support`,
    summary: `Set ${area === "owner" ? "the signed-in owner's" : "the network's"} support contact and terms. Anyone can read them`,
    access: area === "owner" ? "wallet" : "operator",
    body: supportRequest,
    reply: supportSchema,
    auditSubject: (services, { caller }) => supportView(services, partyOf(caller)),
    handle: async ({ store }, { caller, body }) => {
      await store.write(({ db }) => saveSupport(db, { ...body, party: partyOf(caller) }));
      return body;
    },
  });
}

export const supportRoutes = [
  route({
    method: "get",
    path: "/api/support",
    summary: "The support contact and terms of the network, and of an owner",
    access: "anyone",
    query: z.object({ owner: address.optional() }),
    reply: z.object({ network: supportSchema, owner: supportSchema.nullable() }),
    handle: async (services, { query }) => ({
      network: await supportView(services, "network"),
      owner: query.owner ? await supportView(services, query.owner) : null,
    }),
  }),
  saveRoute("owner"),
  saveRoute("admin"),
];
