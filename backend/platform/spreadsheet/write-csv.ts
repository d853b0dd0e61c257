import { Readable } from "node:stream";
import { stringify } from "csv-stringify/sync";
import type { Column } from "./columns.ts";

/** RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function writeCsv<Row>(columns: Column<Row>[], batches: AsyncIterable<Row[]>): Readable {
  const options = { record_delimiter: "windows", escape_formulas: true, quoted_match: /[;\t\r\n]/ } as const;
  async function* chunks(): AsyncGenerator<string> {
    // Without the byte order mark, Excel reads UTF-8 as the system's code page.
    yield stringify([columns.map(({ title }) => title)], { ...options, bom: true });
    for await (const rows of batches) {
      const records = rows.map((row) => columns.map((column) => cell(column, row)));
      yield stringify(records, options);
    }
  }
  return Readable.from(chunks(), { objectMode: false });
}

function cell<Row>(column: Column<Row>, row: Row): string | null {
  // Where the list separator is a semicolon, Excel ignores our quotes and starts a cell after each one.
  if (column.kind === "text") return column.read(row)?.replace(/;(?=[\s"]*[=+@-])/g, ";'") ?? null;
  if (column.kind !== "time") return column.read(row);
  const wallMs = column.read(row);
  return wallMs === null ? null : new Date(wallMs).toISOString().slice(0, 19).replace("T", " ");
}
