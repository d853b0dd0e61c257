import type { z } from "zod";
import type { OpenApiDocument } from "../api/openapi.ts";
import type { TypedRoute } from "../api/route.ts";
import type { ChangeNotice } from "../api/routes/events.ts";
import type { ROUTES } from "../api/routes/index.ts";

/* The client's types, worked out from the routes' schemas. Nothing here exists at run time. */

/** What a client sends to one route, and what it gets. */
export interface RouteTypes {
  input: { params?: object; query?: object; body?: unknown };
  /** `never` if the reply is a file or a stream. */
  reply: unknown;
  /** One server-sent event. `never` if the route cannot be followed. */
  event: unknown;
}

/** The types of a list of routes, by a key such as `GET /api/owner/stations/{id}`. */
export type RouteTable<Routes extends TypedRoute<Definition>[]> = {
  [Each in NonNullable<Routes[number]["definition"]> as Each["key"]]: TypesOf<Each>;
};

/** The routes that every server has. */
export type Api = RouteTable<typeof ROUTES> & {
  "GET /api/openapi.json": { input: InputOf<undefined, undefined, undefined>; reply: OpenApiDocument; event: never };
};

export type Table<Keys> = Record<keyof Keys, RouteTypes>;

/** The keys of the routes that reply with JSON. */
export type JsonKey<Routes extends Table<Routes> = Api> = KeyWith<Routes, "reply">;

/** The keys of the routes that can be followed as an event stream. */
export type StreamKey = KeyWith<Api, "event">;

/** The arguments that follow a key. The input may be left out if nothing in it is required. */
export type InputArgs<Types extends RouteTypes> = NoFields extends Types["input"]
  ? [input?: Types["input"]]
  : [input: Types["input"]];

type KeyWith<Routes extends Table<Routes>, Part extends keyof RouteTypes> = string &
  { [Key in keyof Routes]: [Routes[Key][Part]] extends [never] ? never : Key }[keyof Routes];

interface Definition {
  key: string;
  params: unknown;
  query: unknown;
  body: unknown;
  reply: z.ZodType;
  isLive: boolean;
}

interface TypesOf<Each extends Definition> {
  input: InputOf<Each["params"], Each["query"], Each["body"]>;
  reply: Each["reply"] extends z.ZodVoid ? never : z.input<Each["reply"]>;
  event: Each["key"] extends "GET /api/events"
    ? ChangeNotice[]
    : Each["isLive"] extends true
      ? z.input<Each["reply"]>
      : never;
}

type InputOf<Params, Query, Body> = Part<"params", UrlFields<Params>> &
  Part<"query", UrlFields<Query>> &
  Part<"body", Body extends z.ZodType ? Json<z.input<Body>, z.output<Body>> : undefined>;

type NoFields = Record<never, never>;

type Part<Name extends string, Value> = undefined extends Value
  ? { [Key in Name]?: Value }
  : NoFields extends Value
    ? { [Key in Name]?: Value }
    : { [Key in Name]: Value };

/** A number or a boolean in a URL is given as one, although the server reads it from text. */
type UrlFields<Schema> = Schema extends z.ZodObject
  ? { [Key in keyof z.input<Schema>]: UrlField<z.input<Schema>[Key], FieldOf<z.output<Schema>, Key>> }
  : undefined;

type UrlField<Input, Output> = unknown extends Input ? Output : Output extends boolean ? Output : Input;

/** What the server reads as a bigint may be given as one. It is sent as text. */
type Json<Input, Output> = Input extends Blob
  ? Input
  : Input extends readonly (infer Item)[]
    ? readonly Json<Item, FieldOf<Output, number>>[]
    : Input extends object
      ? { [Key in keyof Input]: Json<Input[Key], FieldOf<Output, Key>> }
      : Input | Extract<Output, bigint>;

type FieldOf<Value, Key> = Value extends unknown ? (Key extends keyof Value ? Value[Key] : never) : never;
