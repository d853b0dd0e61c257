import { QueryClient } from "@tanstack/react-query";
import { ApiError, type Client } from "../../backend/sdk/client.ts";
import { pacedFetch } from "./paced-fetch.ts";

/** For the SDK's functions. The browser adds the sign-in cookie. */
export const client: Client = { url: location.origin, fetch: pacedFetch };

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

/** Adds the parameters that have a value. */
export function withQuery(path: string, parameters: Record<string, string | number | undefined>): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== "");
  return given.length > 0 ? `${path}?${new URLSearchParams(given.map(([name, value]) => [name, `${value}`]))}` : path;
}
