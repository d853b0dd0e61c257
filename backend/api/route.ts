import type { Response } from "express";
import type { z } from "zod";
import type { Change } from "../store/changes.ts";
import type { Caller } from "./caller.ts";
import type { Endpoint, Method } from "./route-policy.ts";
import { byId, byStationId } from "./schemas/common.ts";
import type { Services } from "./services.ts";

type Parsed<Schema> = Schema extends z.ZodType ? z.output<Schema> : undefined;

/**
 * One operation. Its schemas produce the validation, the OpenAPI document and the client's types. route-policy.ts derives
 * its scope, auditing and staff access from its method and path. Use `hasScope` if the reply has another area's data.
 *
 * Put its rule in a lower layer, which refuses by throwing a `Problem` with a code from domain/access/error-codes.ts.
 * `unknownThing` is 404, `invalidThing` is 400, and `tooManyThings` is 409 for a limit of storage. Paths use plural nouns,
 * and an action is a POST to a verb. Fields carry their unit (`energyWh`), and times end in `At`.
 */
export interface RouteSpec<Params, Query, Body, Reply extends z.ZodType, IsLive = boolean> extends Endpoint {
  summary: string;
  /** Needed only if the path has another parameter than `{id}`. */
  params?: Params;
  query?: Query;
  body?: Body;
  /** The media type of a file that is the body. The handler finds its bytes in `response.req.body`. */
  consumes?: string;
  /** Other media types that the file may have. */
  alsoConsumes?: string[];
  reply: Reply;
  /** 200 unless given, or chosen by the reply. */
  status?: number | ((reply: z.input<Reply>) => number);
  /** Which changes can alter the reply. With this, a client that accepts an event stream gets each new reply. */
  changesWith?(change: Change, params: Parsed<Params>): IsLive;
  /** The media types of a reply that the handler writes itself. */
  produces?: string[];
  /** Reads what the route acts on, which the audit log then shows as it was before and after. It must change nothing. */
  auditSubject?(services: Services, request: RouteRequest<Params, Query, Body>): Promise<unknown>;
  handle(services: Services, request: RouteRequest<Params, Query, Body>): Promise<z.input<Reply>>;
}

interface RouteRequest<Params, Query, Body> {
  caller: Caller;
  params: Parsed<Params>;
  query: Parsed<Query>;
  body: Parsed<Body>;
  /** For a cookie, or a reply that is not JSON. */
  response: Response;
}

/** What a handler needs to find one of the caller's things by the `{id}` in its path. */
export type RequestById = { caller: Caller; params: { id: string } };

export type Route = RouteSpec<z.ZodObject | undefined, z.ZodObject | undefined, z.ZodType | undefined, z.ZodType>;

export type RouteInput = Parameters<Route["handle"]>[1];

export function statusOf({ status = 200 }: Route, reply: unknown): number {
  return typeof status === "number" ? status : status(reply);
}

/** A route whose type keeps what a client needs to know. `sdk/route-types.ts` reads it. */
export type TypedRoute<Definition> = Route & { readonly definition?: Definition };

/** Defines a route. Do not annotate the result, or a list of results, as `Route`: the client would lose its types. */
export function route<
  Verb extends Method,
  Path extends string,
  Reply extends z.ZodType,
  Params extends z.ZodObject | undefined = Path extends `${string}{id}${string}` ? typeof byId : undefined,
  Query extends z.ZodObject | undefined = undefined,
  Body extends z.ZodType | undefined = undefined,
  FileType extends string = never,
  IsLive extends boolean = never,
>(
  spec: RouteSpec<Params, Query, Body, Reply, IsLive> & { method: Verb; path: Path; consumes?: FileType },
): TypedRoute<{
  key: `${Uppercase<Verb>} ${Path}`;
  params: Params;
  query: Query;
  body: [FileType] extends [never] ? Body : z.ZodType<Blob, Blob>;
  reply: Reply;
  isLive: [IsLive] extends [never] ? false : true;
}> {
  const idParams = spec.path.includes("/stations/{id}") ? byStationId : byId;
  const params = spec.params ?? (spec.path.includes("{id}") ? idParams : undefined);
  // The handler's own types have been checked against its schemas by now.
  return { ...spec, params } as unknown as Route;
}
