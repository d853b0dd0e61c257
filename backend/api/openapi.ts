import { z } from "zod";
import { OWNER_HEADER } from "../domain/access/staff.ts";
import { EVENT_STREAM } from "./event-stream.ts";
import { type Route, route } from "./route.ts";
import type { Access } from "./route-policy.ts";
import { isRateLimited, operationId, scopeOf, standingFor } from "./route-policy.ts";
import { errorSchema } from "./schemas/common.ts";

export type JsonSchema = z.core.JSONSchema.JSONSchema;
export type Content = Record<string, { schema?: JsonSchema }>;

export interface Operation {
  operationId: string;
  summary: string;
  description: string;
  tags: string[];
  security: Record<string, string[]>[];
  parameters: { name: string; in: "path" | "query"; required: boolean; schema: JsonSchema }[];
  requestBody?: { required: true; content: Content };
  responses: Record<string, { description?: string; content?: Content; $ref?: string }>;
}

export type OpenApiDocument = {
  openapi: string;
  info: { title: string; version: string; description: string };
  tags: { name: string; description: string }[];
  components: {
    securitySchemes: object;
    responses: Record<string, { description: string; content: Content }>;
    schemas: Record<string, JsonSchema>;
  };
  paths: Record<string, Record<string, Operation>>;
};

const ACCESS_DESCRIPTIONS: Record<Access, string> = {
  anyone: "Open to anyone.",
  token: "For someone whom it concerns, or an operator.",
  wallet: "For a wallet.",
  registrar: "For the registrar, or an operator.",
  operator: "For an operator.",
};

const TAGS: Record<string, string> = {
  network: "The server, and what happens on it",
  account: "Signing in, tokens and the profile",
  customer: "Charging, and paying for it",
  owner: "Running stations",
  admin: "Running the network",
  webhooks: "Having events sent to you",
  demo: "Only in the demo",
};

const FAILURES = {
  400: { name: "Invalid", description: "The request cannot be read, or a field is wrong" },
  401: { name: "Unauthenticated", description: "There is no token, or it is unknown, revoked or expired" },
  403: { name: "Forbidden", description: "The token is valid, but lacks the right or the scope" },
  404: { name: "NotFound", description: "There is no such thing" },
  429: {
    name: "TooOften",
    description: "A limit was met, and nothing was done",
    headers: { "Retry-After": { description: "Seconds to wait", schema: { type: "integer" } } },
  },
  default: { name: "Failed", description: "Refused or failed: `details.code` names the cause" },
};

const SECURITY_SCHEMES = {
  bearer: { type: "http", scheme: "bearer", description: "A sign-in's, a session's or the operator's token" },
  apiToken: { type: "http", scheme: "bearer", description: "From `POST /api/tokens`. Writing includes reading" },
};

/** Serves the description of these routes, and of itself. */
export function openApiRoute(routes: Route[]): Route {
  let document: OpenApiDocument | undefined;
  const self = route({
    method: "get",
    path: "/api/openapi.json",
    summary: "This document",
    access: "anyone",
    reply: z.looseObject({}),
    handle: async (): Promise<OpenApiDocument> => (document ??= describeApi([...routes, self])),
  });
  return self;
}

export function describeApi(routes: Route[]): OpenApiDocument {
  const schemas: Record<string, JsonSchema> = {};
  const paths: OpenApiDocument["paths"] = {};
  for (const each of routes) paths[each.path] = { ...paths[each.path], [each.method]: operation(each, schemas) };
  const content = json(errorSchema, "Error", schemas);
  const responses = Object.fromEntries(
    Object.values(FAILURES).map(({ name, ...rest }) => [name, { ...rest, content }]),
  );
  const used = new Set(routes.map(tagOf));
  return {
    openapi: "3.1.0",
    info: {
      title: "ChargeCoin",
      version: "1",
      description: "Amounts are decimal strings of base units. Times are ISO 8601 in UTC.",
    },
    tags: Object.entries(TAGS).flatMap(([name, description]) => (used.has(name) ? [{ name, description }] : [])),
    components: { securitySchemes: SECURITY_SCHEMES, responses, schemas },
    paths,
  };
}

function tagOf({ path }: Route): string {
  const area = path.split("/")[2] ?? "";
  return area in TAGS
    ? area
    : ["auth", "tokens", "profile", "push-key", "push-subscriptions"].includes(area)
      ? "account"
      : "network";
}

function operation(spec: Route, schemas: Record<string, JsonSchema>): Operation {
  const { summary, access, params, query, body, consumes, reply, status, produces, changesWith } = spec;
  const [id, scope, isOpen] = [operationId(spec), scopeOf(spec), access === "anyone"];
  const others = [...(produces ?? []), ...(changesWith ? [EVENT_STREAM] : [])].map((type) => [type, {}]);
  const content = { ...(!produces && json(reply, `${id}Reply`, schemas)), ...Object.fromEntries(others) };
  const canFail = { 400: params || query || body, 401: !isOpen, 403: !isOpen, 404: params, 429: isRateLimited(spec) };
  const failures = Object.entries(FAILURES)
    .filter(([code]) => !(code in canFail) || canFail[Number(code) as keyof typeof canFail])
    .map(([code, { name }]) => [code, { $ref: `#/components/responses/${name}` }]);
  const byToken = scope === "never" ? [] : [{ apiToken: scope === "any" ? [] : [scope] }];
  return {
    operationId: id,
    summary,
    description: `${ACCESS_DESCRIPTIONS[access]}${!isOpen && scope === "never" ? " No API token will do." : ""}${staffNote(spec)}`,
    tags: [tagOf(spec)],
    security: isOpen ? [{}, { bearer: [] }] : [{ bearer: [] }, ...byToken],
    parameters: [...parameters(params, "path"), ...parameters(query, "query")],
    requestBody: consumes
      ? {
          required: true,
          content: Object.fromEntries(
            [consumes, ...(spec.alsoConsumes ?? [])].map((type) => [type, { schema: { type: "string" } }]),
          ),
        }
      : body && { required: true, content: json(body, `${id}Body`, schemas) },
    responses: {
      [typeof status === "number" ? status : 200]: { description: "Done", content },
      ...Object.fromEntries(failures),
    },
  };
}

function staffNote(route: Route): string {
  const standing = standingFor(route) ?? "owner";
  if (standing === "owner") return "";
  return ` Staff who may ${standing} send the owner's address in the header \`${OWNER_HEADER}\`.`;
}

function parameters(schema: z.ZodObject | undefined, place: "path" | "query"): Operation["parameters"] {
  const { properties = {}, required = [] } = schema ? jsonSchema(schema) : {};
  return Object.entries(properties).map(([name, each]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema: each as JsonSchema,
  }));
}

/** A schema that refers to parts of itself needs an address in the document, and is added to `schemas`. */
function json(schema: z.ZodType, name: string, schemas: Record<string, JsonSchema>): Content {
  const text = JSON.stringify(jsonSchema(schema));
  if (!text.includes('"$ref":"#')) return { "application/json": { schema: JSON.parse(text) } };
  const $ref = `#/components/schemas/${name}`;
  schemas[name] = JSON.parse(text.replaceAll('"$ref":"#', `"$ref":"${$ref}`));
  return { "application/json": { schema: { $ref } } };
}

function jsonSchema(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return rest;
}
