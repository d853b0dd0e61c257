import { LIMITS, MIB } from "../../backend/platform/csv/limits.ts";
import { rowsXml, workbook, zip } from "./workbook.ts";

export interface Case {
  name: string;
  reader: "table" | "fleet";
  make(): string | Buffer;
  /** The number of rows that are read, or the refusal. */
  expected: number | RegExp;
}

type Cells = (string | number)[];
/** A header, and so many copies of each row. */
type Shape = [header: Cells, ...rows: [count: number, cells: Cells][]];

const SESSION = ["2026-01-05 08:00", "2026-01-05 10:00", 12.5];
const headings = (count: number): Cells => Array.from({ length: count }, (_, at) => (at ? `Column ${at}` : "Name"));
const numbers = (count: number): Cells => Array(count).fill(12);
const oneCellRows = (count: number): Shape => [headings(250), [count, [123]]];

const WRITERS = {
  CSV: ([header, ...rows]: Shape) => `${header}\n${rows.map(([count, cells]) => `${cells}\n`.repeat(count)).join("")}`,
  xlsx: ([header, ...rows]: Shape) =>
    sheet(rowsXml([header]) + rows.map(([count, cells]) => rowsXml([cells]).repeat(count)).join("")),
};

function sheet(rows: string, strings?: string[]): Buffer {
  return workbook({ sheets: { Sheet: rows }, strings });
}

/** Rows of 1,024 bytes. */
function csvOfSize(bytes: number): string {
  return `${"Name,Notes".padEnd(1023)}\n${`1,${"x".repeat(1021)}\n`.repeat(bytes / 1024 - 1)}`;
}

/** Blank cells are the most work for their size, and no other limit counts them. */
function workbookOfSize(bytes: number): Buffer {
  return sheet(
    `${rowsXml([
      ["Name", "Notes"],
      ["Van", "Red"],
    ])}<row>${"<c/>".repeat(bytes / 4)}</row>`,
  );
}

function repeatedText(rows: number): Buffer {
  const row = '<row><c><v>1</v></c><c t="s"><v>0</v></c></row>';
  return sheet(rowsXml([headings(2)]) + row.repeat(rows), [`<t>${"x".repeat(32_767)}</t>`]);
}

const SHAPES: [name: string, reader: Case["reader"], shape: Shape, expected: Case["expected"]][] = [
  ["200,000 lines", "table", [headings(3), [199_999, SESSION]], 199_999],
  ["200,001 lines", "table", [headings(3), [200_000, SESSION]], /200000 lines/],
  ["250 columns, 199,000 rows of 3 cells", "table", [headings(250), [199_000, SESSION]], 199_000],
  ["251 columns", "table", [headings(251), [199_000, SESSION]], /Line 1 .* 250 columns/],
  ["5,000,000 cells", "table", [headings(250), [19_999, numbers(250)]], 19_999],
  ["5,000,001 cells", "table", [headings(250), [19_999, numbers(250)], [1, [1]]], /5000000 cells/],
  ["a row of 65,536 characters", "table", [headings(1), [1, ["x".repeat(65_536)]]], 1],
  ["a row of 65,537 characters", "table", [headings(1), [1, ["x".repeat(65_537)]]], /Line 2 .* 65536 characters/],
  ["rows of 65,000 cells", "table", [headings(3), [20, [...Array(64_999).fill(""), 1]]], /Line 2 .* 250 columns/],
  ["fleet of 500", "fleet", [headings(250), [500, ["Van", ...numbers(249)]]], 500],
  ["fleet of 501", "fleet", [headings(250), [501, ["Van", ...numbers(249)]]], /Line 502: .* 500 vehicles/],
];

const FILE_BYTES = LIMITS.fileMib * MIB;
const UNPACKED_BYTES = LIMITS.unpackedMib * MIB;
/** Room for the workbook's other parts. */
const SPARE_BYTES = 4096;

const OTHERS: [name: string, reader: Case["reader"], make: Case["make"], expected: Case["expected"]][] = [
  ["CSV, fleet of 190,000 one-cell rows", "fleet", () => WRITERS.CSV(oneCellRows(190_000)), /Line 502: /],
  ["xlsx, fleet of 140,000 one-cell rows", "fleet", () => WRITERS.xlsx(oneCellRows(140_000)), /Line 502: /],
  ["CSV, 32 MiB", "table", () => csvOfSize(FILE_BYTES), FILE_BYTES / 1024 - 1],
  ["CSV, 32 MiB and 1 byte", "table", () => `${csvOfSize(FILE_BYTES)}\n`, /larger than 32 MiB/],
  ["CSV, fleet with 1 MB of blank lines", "fleet", () => `Name${"\n".repeat(1e6)}Van`, /200000 lines/],
  ["CSV, fleet with 1 MB in an open quote", "fleet", () => `Name\n"${"Van\n".repeat(250_000)}`, /Line 2: a quotation/],
  ["xlsx, 32 Mi characters of repeated text", "table", () => repeatedText(1023), 1023],
  ["xlsx, one row more", "table", () => repeatedText(1024), /33554432 characters/],
  ["xlsx, unpacks to 128 MiB", "table", () => workbookOfSize(UNPACKED_BYTES - SPARE_BYTES), 1],
  ["xlsx, unpacks to more", "table", () => workbookOfSize(UNPACKED_BYTES), /more than 128 MiB/],
  ["xlsx, fleet that unpacks to 4 MiB", "fleet", () => workbookOfSize(4 * MIB - SPARE_BYTES), 1],
  ["xlsx, fleet that unpacks to more", "fleet", () => workbookOfSize(4 * MIB), /more than 4 MiB/],
  [
    "xlsx, 200 MiB that claim to be 1 kB",
    "fleet",
    () => zip({ "xl/workbook.xml": " ".repeat(200 * MIB) }, 1000),
    /damaged/,
  ],
];

export const CASES: Case[] = [
  ...Object.entries(WRITERS).flatMap(([format, write]) =>
    SHAPES.map(([name, reader, shape, expected]) => ({
      name: `${format}, ${name}`,
      reader,
      make: () => write(shape),
      expected,
    })),
  ),
  ...OTHERS.map(([name, reader, make, expected]) => ({ name, reader, make, expected })),
];
