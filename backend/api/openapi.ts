import { z } from "zod";
import type { Access } from "./caller.ts";
import { EVENT_STREAM } from "./event-stream.ts";
import { type Route, route } from "./route.ts";
import { errorSchema } from "./schemas/common.ts";

const WHO: Record<Access, string> = {
  anyone: "Open to anyone.",
  token: "Needs the bearer token of someone whom it concerns, or an operator's.",
  wallet: "Needs a signed-in wallet.",
  registrar: "Needs the registrar's wallet, or an operator.",
  operator: "Needs an operator.",
};

/** Serves the description of these routes, and of itself. */
export function openApiRoute(routes: Route[]): Route {
  const self = route({
    method: "get",
    path: "/api/openapi.json",
    summary: "This document",
    access: "anyone",
    reply: z.looseObject({}),
    handle: async (): Promise<Record<string, unknown>> => document,
  });
  const document = describe([...routes, self]);
  return self;
}

function describe(routes: Route[]): Record<string, unknown> {
  const paths: Record<string, Record<string, object>> = {};
  for (const each of routes) paths[each.path] = { ...paths[each.path], [each.method]: operation(each) };
  return {
    openapi: "3.1.0",
    info: {
      title: "ChargeCoin",
      version: "1",
      description: "Amounts are decimal strings of base units. Times are ISO 8601 in UTC.",
    },
    components: { securitySchemes: { bearer: { type: "http", scheme: "bearer" } } },
    paths,
  };
}

function operation({
  path,
  summary,
  access,
  params,
  query,
  body,
  reply,
  status,
  produces,
  changesWith,
}: Route): object {
  const others = [...(produces ?? []), ...(changesWith ? [EVENT_STREAM] : [])].map((type) => [type, {}]);
  const content = { ...(!produces && json(reply)), ...Object.fromEntries(others) };
  return {
    summary,
    description: WHO[access],
    tags: [path.split("/").length > 3 ? path.split("/")[2] : "network"],
    security: access === "anyone" ? [] : [{ bearer: [] }],
    parameters: [...parameters(params, "path"), ...parameters(query, "query")],
    requestBody: body && { required: true, content: json(body) },
    responses: {
      [typeof status === "number" ? status : 200]: { description: "Done", content },
      default: { description: "Refused or failed", content: json(errorSchema) },
    },
  };
}

function parameters(schema: z.ZodObject | undefined, place: "path" | "query"): object[] {
  const { properties = {}, required = [] } = schema ? jsonSchema(schema) : {};
  return Object.entries(properties).map(([name, each]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema: each,
  }));
}

function json(schema: z.ZodType): object {
  return { "application/json": { schema: jsonSchema(schema) } };
}

function jsonSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return rest;
}
