import type { Address } from "viem";
import { z } from "zod";
import { overrideFlags } from "../../accounts/flags/override.ts";
import { FLAG_SPECS } from "../../accounts/flags/registry.ts";
import { type FlagSubject, resolveFlags } from "../../accounts/flags/resolve.ts";
import { FLAG_LEVELS, type FlagTarget, listOverrides, NETWORK } from "../../store/accounts/flags.ts";
import type { Db } from "../../store/schema.ts";
import { route } from "../route.ts";
import { address, byStationId, iso, page, pageQuery, stationId, timeText } from "../schemas/common.ts";

const flagSchema = z.object({
  description: z.string(),
  default: z.unknown(),
  value: z.unknown(),
  source: z.enum([...FLAG_LEVELS, "default"]),
});
const flagsSchema = z.object({ flags: z.record(z.string(), flagSchema) });

const overrideSchema = z.object({
  key: z.string(),
  level: z.enum(["user", "station"]),
  target: z.string().meta({ description: "A wallet's address, or a station's id" }),
  value: z.unknown(),
  setAt: timeText,
});

export type FlagsView = z.input<typeof flagsSchema>;
export type FlagOverrideView = z.input<typeof overrideSchema>;

async function flagsView(db: Db, subject: FlagSubject): Promise<FlagsView> {
  const flags = (await resolveFlags(db, subject)).map(({ key, value, source }) => {
    const spec = FLAG_SPECS.get(key);
    return [key, { description: spec?.description, default: spec?.default, value, source }];
  });
  return { flags: Object.fromEntries(flags) };
}

/** The path names a wallet or a station. If it names neither, the subject is the whole network. */
function subjectOf(params: unknown): FlagSubject {
  const { address: user, id: stationId } = params as { address?: Address; id?: string };
  return { user, stationId };
}

function overrideRoute<Path extends string, Params extends z.ZodObject>(
  path: Path,
  params: Params,
  subjectName: string,
) {
  return route({
    method: "patch",
    path,
    summary: `Set feature flags for ${subjectName}`,
    access: "operator",
    params,
    body: z.strictObject({
      flags: z.record(z.string().max(100), z.unknown()).meta({ description: "By key. Null clears an override" }),
    }),
    reply: flagsSchema,
    auditSubject: async ({ store }, input) => {
      const flags = await resolveFlags(store.db, subjectOf(input.params));
      return Object.fromEntries(flags.map(({ key, ...state }) => [key, state]));
    },
    handle: async (services, input) => {
      await overrideFlags(services, targetOf(subjectOf(input.params)), input.body.flags);
      return flagsView(services.store.db, subjectOf(input.params));
    },
  });
}

function targetOf({ stationId, user }: FlagSubject): FlagTarget {
  if (stationId) return { level: "station", target: stationId };
  return user ? { level: "user", target: user } : NETWORK;
}

export const flagRoutes = [
  route({
    method: "get",
    path: "/api/flags",
    summary: "The feature flags as they stand for the caller, at a station if one is named",
    access: "anyone",
    query: z.object({ stationId: stationId.optional() }),
    reply: z.object({ flags: z.record(z.string(), z.unknown()) }),
    changesWith: ({ type }) => type === "flag",
    handle: async ({ store }, { caller, query }) => {
      const flags = await resolveFlags(store.db, { ...query, user: caller.address });
      return { flags: Object.fromEntries(flags.map(({ key, value }) => [key, value])) };
    },
  }),
  route({
    method: "get",
    path: "/api/admin/flags",
    summary: "Each feature flag's value and where it comes from: for the network, or for a user or a station",
    access: "operator",
    query: z.object({ user: address.optional(), stationId: stationId.optional() }),
    reply: flagsSchema,
    changesWith: ({ type }) => type === "flag",
    handle: ({ store }, { query }) => flagsView(store.db, query),
  }),
  route({
    method: "get",
    path: "/api/admin/flags/overrides",
    summary: "The overrides of feature flags for users and stations",
    access: "operator",
    query: pageQuery,
    reply: page(overrideSchema),
    handle: async ({ store }, { query }) => {
      const { items, hasMore } = await listOverrides(store.db, [...FLAG_SPECS.keys()], query);
      const views = items.map(({ setAtMs, ...override }) => ({ ...override, setAt: iso(setAtMs) }) as FlagOverrideView);
      return { items: views, hasMore };
    },
  }),
  overrideRoute("/api/admin/flags", z.object({}), "the network"),
  overrideRoute("/api/admin/users/{address}/flags", z.object({ address }), "a wallet and its stations"),
  overrideRoute("/api/admin/stations/{id}/flags", byStationId, "a station"),
];
