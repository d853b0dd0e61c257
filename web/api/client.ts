import { QueryClient } from "@tanstack/react-query";
import { CLIENT_ID_HEADER } from "../../backend/domain/access/caller-limits.ts";
import { createCall } from "../../backend/sdk/call.ts";
import { ApiError, type Client } from "../../backend/sdk/client.ts";
import type { Api, InputArgs, JsonKey } from "../../backend/sdk/route-types.ts";
import type { DemoApi } from "../../backend/simulator/demo/api.ts";

/** Lets the server count this visit apart from others behind the same NAT. */
const clientId = crypto.getRandomValues(new Uint32Array(2)).join("-");

/** For the SDK's functions. The browser adds the sign-in cookie, and `Workplace` sets its `owner`. */
export const client: Client = {
  url: location.origin,
  fetch: (url, init) => fetch(url, { ...init, headers: { ...init.headers, [CLIENT_ID_HEADER]: clientId } }),
  // A person can do nothing about a rate limit, so a request waits until it passes.
  maxRetries: Number.POSITIVE_INFINITY,
};

type Routes = Api & DemoApi;

/** A route that replies with JSON, such as `GET /api/owner/stations/{id}`. */
export type RouteKey = JsonKey<Routes>;
export type InputOf<Key extends RouteKey> = Routes[Key]["input"];
export type ReplyOf<Key extends RouteKey> = Routes[Key]["reply"];
export type QueryOf<Key extends RouteKey> = NonNullable<InputOf<Key>["query"]>;
export type BodyOf<Key extends RouteKey> = NonNullable<InputOf<Key>["body"]>;

/** The SDK's `call`, which also knows the demo's routes. */
export const callWith = createCall<Routes>();

export function callApi<Key extends RouteKey>(key: Key, ...input: InputArgs<Routes[Key]>): Promise<ReplyOf<Key>> {
  return callWith(client, key, ...input);
}

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The event stream says when to read again.
      refetchOnWindowFocus: false,
      networkMode: "always",
      retry: (failures, error) => failures < 1 && isOutage(error),
    },
    mutations: { networkMode: "always" },
  },
});

/** Whether the server, or a proxy before it, failed to give any answer of ours. */
export function isOutage(error: unknown): boolean {
  return error instanceof ApiError && ["unreachable", "unexpectedReply"].includes(error.code);
}
