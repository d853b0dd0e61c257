import { keepPreviousData, type QueryKey, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { callWith, client, type InputOf, type ReplyOf, type RouteKey } from "./client.ts";
import { canRead, type Topic } from "./live.ts";

export type GetKey = Extract<RouteKey, `GET ${string}`>;

export interface ReadOptions {
  /** False to read nothing for now. */
  enabled?: boolean;
  /** The changes after which it is read again. */
  live?: Topic[];
  /** It changes at most when the server restarts, so a return to the tab does not read it again. */
  isConstant?: boolean;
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
export function useApi<Key extends GetKey>(
  key: Key,
  options: InputOf<Key> & ReadOptions,
): UseQueryResult<ReplyOf<Key>> {
  const { enabled = true, live, isConstant, everyMs, keepPrevious, token } = options;
  return useQuery<ReplyOf<Key>>({
    queryKey: enabled ? queryKeyOf(key, options) : [],
    queryFn: () => callWith<Key>({ ...client, token }, key, options),
    enabled: canRead.use() && enabled,
    refetchInterval: everyMs,
    meta: { live, isConstant },
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}
