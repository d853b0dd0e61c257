import { keepPreviousData, type QueryKey, type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ChangeNotice } from "../../backend/api/routes/events.ts";
import { callWith, client, type InputOf, type ReplyOf, type RouteKey } from "./client.ts";

/** Every change of a type, or those of one thing. */
export type Topic = ChangeNotice["type"] | ChangeNotice;

type GetKey = Extract<RouteKey, `GET ${string}`>;

interface Options {
  /** False to read nothing for now. */
  enabled?: boolean;
  /** The changes after which it is read again. */
  live?: Topic[];
  /** For a reply that changes with time alone. */
  everyMs?: number;
  /** Shows the last reply while the next one loads: for paging, sorting and searching. */
  keepPrevious?: boolean;
  /** A session's own token, in place of the sign-in. */
  token?: string;
}

export function queryKeyOf<Key extends GetKey>(key: Key, { params, query }: InputOf<Key>): QueryKey {
  return [key, params, query];
}

/** Reads a route of the API, and keeps the reply fresh. */
export function useApi<Key extends GetKey>(key: Key, options: InputOf<Key> & Options): UseQueryResult<ReplyOf<Key>> {
  const { enabled = true, live, everyMs, keepPrevious, token } = options;
  return useQuery<ReplyOf<Key>>({
    queryKey: enabled ? queryKeyOf(key, options) : [],
    queryFn: () => callWith<Key>({ ...client, token }, key, options),
    enabled,
    refetchInterval: everyMs,
    meta: { live },
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}
