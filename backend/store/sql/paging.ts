import type { SelectQueryBuilder } from "kysely";

export interface PageRequest {
  limit: number;
  offset: number;
}

export interface Page<Item> {
  items: Item[];
  hasMore: boolean;
}

/** Reads one row past the page and counts nothing, so that a page costs the same in a table of any size. */
export async function readPage<Tables, Name extends keyof Tables, Row>(
  query: SelectQueryBuilder<Tables, Name, Row>,
  { limit, offset }: PageRequest,
): Promise<Page<Row>> {
  const rows = await query
    .limit(limit + 1)
    .offset(offset)
    .execute();
  return { items: rows.slice(0, limit), hasMore: rows.length > limit };
}
