import type { UseQueryResult } from "@tanstack/react-query";
import { useState } from "react";
import type { InputOf, QueryOf, ReplyOf } from "./client.ts";
import { type GetKey, type ReadOptions, useApi } from "./use-api.ts";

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
  options: InputOf<Key> & ReadOptions,
  initial?: Partial<View>,
): Paged<ReplyOf<Key>> {
  const paging = usePaging(initial, JSON.stringify(options.query));
  const page = { ...options, query: { ...options.query, ...paging.query }, keepPrevious: true };
  return { query: useApi<Key>(key, page as typeof options), paging };
}
