import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ChangeNotice } from "../../backend/api/routes/events.ts";
import { request } from "../../backend/sdk/client.ts";
import { client } from "./client.ts";

/** Every change of a type, or those of one thing. */
export type Topic = ChangeNotice["type"] | ChangeNotice;

export interface Paged<Item> {
  items: Item[];
  hasMore: boolean;
}

interface Options {
  /** The changes after which it is read again. */
  live?: Topic[];
  /** For a reply that changes with time alone. */
  everyMs?: number;
  /** Shows the last reply while the next path loads: for paging, sorting and searching. */
  keepPrevious?: boolean;
  /** A session's own token, in place of the sign-in. */
  token?: string;
}

/** Reads a route of the API, and keeps the reply fresh. With no path it waits. */
export function useApi<Reply>(path: string | undefined, options: Options = {}): UseQueryResult<Reply> {
  return useQuery<Reply>({
    queryKey: [path],
    queryFn: () => request<Reply>({ ...client, token: options.token }, "GET", path ?? ""),
    enabled: path !== undefined,
    refetchInterval: options.everyMs,
    meta: { live: options.live },
    placeholderData: options.keepPrevious ? keepPreviousData : undefined,
  });
}
