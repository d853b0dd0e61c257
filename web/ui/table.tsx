import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Paged, Paging, SortField } from "../api/use-api.ts";
import { Button } from "./button.tsx";
import { Loaded } from "./states.tsx";

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** The server's name for sorting by it. */
  sort?: SortField;
  numeric?: boolean;
  /** It holds the row's buttons. Only a screen reader is told its header. */
  actions?: boolean;
}

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  /** Needed only for rows that have no `id`. */
  rowKey?(row: Row): string;
  paging?: Paging;
  hasMore?: boolean;
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
}

/** On a phone each row becomes a block, headed by its first cell. */
export function Table<Row extends object>(props: Props<Row>): ReactNode {
  const { label, columns, rows, rowKey = idOf, paging, hasMore = false, empty } = props;
  if (rows.length === 0 && !paging?.query.offset) return empty;
  return (
    <div className="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <Heading key={column.header} column={column} paging={paging} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)}>
              {columns.map(({ header, cell, numeric, actions }) => (
                <td key={header} data-label={header} className={numeric ? "numeric" : undefined}>
                  {actions ? <div className="row actions">{cell(row)}</div> : cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {paging && <Pager paging={paging} hasMore={hasMore} />}
    </div>
  );
}

function idOf(row: object): string {
  return String("id" in row && row.id);
}

/** What `usePagedApi` returns. */
type List<Row> = Paged<{ items: Row[]; hasMore: boolean }>;

/** A table of one page of a list that the API serves. */
export function PagedTable<Row extends object>(props: { list: List<Row> } & Omit<Props<Row>, "rows">): ReactNode {
  const { query, paging } = props.list;
  return (
    <Loaded query={query}>
      {({ items, hasMore }) => <Table {...props} rows={items} paging={paging} hasMore={hasMore} />}
    </Loaded>
  );
}

/** Like `PagedTable`, for rows that the caller lays out. */
export function PagedList<Row>(props: {
  list: List<Row>;
  empty: ReactNode;
  children(rows: Row[]): ReactNode;
}): ReactNode {
  const { query, paging } = props.list;
  return (
    <Loaded query={query}>
      {({ items, hasMore }) => (
        <>
          {items.length === 0 ? props.empty : props.children(items)}
          <Pager paging={paging} hasMore={hasMore} />
        </>
      )}
    </Loaded>
  );
}

const ORDERS = { asc: "ascending", desc: "descending" } as const;

function Heading<Row>({ column, paging }: { column: Column<Row>; paging?: Paging }): ReactNode {
  const { header, sort, numeric, actions } = column;
  const order = sort && paging?.query.sort === sort ? paging.query.order : undefined;
  const turn = (): void => paging?.change({ sort, order: order === "desc" ? "asc" : "desc", offset: 0 });
  return (
    <th scope="col" className={numeric ? "numeric" : undefined} aria-sort={order && ORDERS[order]}>
      {sort && paging ? (
        <button type="button" onClick={turn}>
          {header}
          {order && (order === "asc" ? <ArrowUp /> : <ArrowDown />)}
        </button>
      ) : (
        <span className={actions ? "unseen" : undefined}>{header}</span>
      )}
    </th>
  );
}

export function Pager({ paging: { query, change }, hasMore }: { paging: Paging; hasMore: boolean }): ReactNode {
  const { offset, limit } = query;
  if (offset === 0 && !hasMore) return null;
  return (
    <div className="row spread pager">
      <Button
        size="small"
        icon={ChevronLeft}
        disabled={offset === 0}
        onClick={() => change({ offset: offset - limit })}
      >
        Previous
      </Button>
      <span className="note" aria-live="polite">
        Page {offset / limit + 1}
      </span>
      <Button size="small" disabled={!hasMore} onClick={() => change({ offset: offset + limit })}>
        Next <ChevronRight />
      </Button>
    </div>
  );
}
