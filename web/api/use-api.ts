import { keepPreviousData, type QueryKey, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { callWith, client, type InputOf, type QueryOf, type ReplyOf, type RouteKey } from "./client.ts";
import { canRead, type Topic } from "./live.ts";

type GetKey = Extract<RouteKey, `GET ${string}`>;

interface Options {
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
  return [key, params, query, key.startsWith("GET /api/owner/") && client.owner];
}

/** Reads a route of the API, and keeps the reply fresh. */
export function useApi<Key extends GetKey>(key: Key, options: InputOf<Key> & Options): UseQueryResult<ReplyOf<Key>> {
  const { enabled = true, live, isConstant, everyMs, keepPrevious, token } = options;
  // The reply must be for the owner that its key names, even if another has been chosen by the time it is read.
  const caller = { ...client, token };
  return useQuery<ReplyOf<Key>>({
    queryKey: enabled ? queryKeyOf(key, options) : [],
    queryFn: () => callWith<Key>(caller, key, options),
    enabled: canRead.use() && enabled,
    refetchInterval: everyMs,
    meta: { live, isConstant },
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}

export type SortField = QueryOf<"GET /api/admin/sessions">["sort"];

/** The API's parameters for one page of a list. */
type View = { limit: number; offset: number; sort?: SortField; order?: "asc" | "desc" };

export interface Paging {
  query: View;
  change(changes: Partial<View>): void;
}

/** @param filter Whatever else selects the rows. When it changes, the first page is shown. */
export function usePaging(initial: Partial<View> = {}, filter = ""): Paging {
  const [state, setState] = useState({ filter, view: { limit: 20, offset: 0, ...initial } });
  if (state.filter !== filter) setState({ filter, view: { ...state.view, offset: 0 } });
  return { query: state.view, change: (changes) => setState({ filter, view: { ...state.view, ...changes } }) };
}

type ListKey = { [Key in GetKey]: "offset" extends keyof QueryOf<Key> ? Key : never }[GetKey];

export type Paged<Reply> = { query: UseQueryResult<Reply>; paging: Paging };

/** Like `useApi`, for one page of a list. When `options.query` changes, the first page is shown. */
export function usePagedApi<Key extends ListKey>(
  key: Key,
  options: InputOf<Key> & Options,
  initial?: Partial<View>,
): Paged<ReplyOf<Key>> {
  const paging = usePaging(initial, JSON.stringify(options.query));
  const page = { ...options, query: { ...options.query, ...paging.query }, keepPrevious: true };
  return { query: useApi<Key>(key, page as typeof options), paging };
}
