import { PassThrough, Readable } from "node:stream";
import { ZipFile } from "yazl";
import { DAY_MS } from "../../domain/time/units.ts";
import type { Column } from "./columns.ts";
import { MAIN_NAMESPACE, PACKAGE_PARTS, SHEET_PATH, STYLE, UNIX_EPOCH_SERIAL, XML_HEADER } from "./xlsx-parts.ts";

/** Excel's limit, minus the header row. */
export const MAX_XLSX_ROWS = 1_048_575;

/** A workbook of one sheet, compressed as its rows arrive. It holds values only, so no text can run as a formula. */
export function writeXlsx<Row>(columns: Column<Row>[], batches: AsyncIterable<Row[]>): Readable {
  const zip = new ZipFile();
  const sheet = Readable.from(sheetXml(columns, batches), { objectMode: false });
  for (const [path, xml] of Object.entries(PACKAGE_PARTS)) zip.addBuffer(Buffer.from(XML_HEADER + xml), path);
  zip.addReadStream(sheet, SHEET_PATH);
  zip.end();

  // yazl reports neither an error of its input nor that its reader has closed.
  const file = zip.outputStream.pipe(new PassThrough());
  for (const source of [sheet, zip]) source.once("error", (error: Error) => file.destroy(error));
  return file.once("close", () => sheet.destroy());
}

async function* sheetXml<Row>(columns: Column<Row>[], batches: AsyncIterable<Row[]>): AsyncGenerator<string> {
  const widths = columns.map(
    ({ widthChars }, index) => `<col min="${index + 1}" max="${index + 1}" width="${widthChars}" customWidth="1"/>`,
  );
  const titles = columns.map(({ title }, index) => textCell(`${letter(index)}1`, title, STYLE.title));
  yield `${XML_HEADER}<worksheet xmlns="${MAIN_NAMESPACE}"><sheetViews><sheetView workbookViewId="0">` +
    `<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
    `<cols>${widths.join("")}</cols><sheetData><row r="1">${titles.join("")}</row>`;

  let line = 1;
  for await (const rows of batches) {
    let xml = "";
    for (const row of rows) {
      line++;
      const cells = columns.map((column, index) => cell(`${letter(index)}${line}`, column, row));
      xml += `<row r="${line}">${cells.join("")}</row>`;
    }
    yield xml;
  }
  yield "</sheetData></worksheet>";
}

function letter(index: number): string {
  return (index < 26 ? "" : letter(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

function cell<Row>(place: string, column: Column<Row>, row: Row): string {
  const value = column.read(row);
  if (value === null) return "";
  if (column.kind === "text") return textCell(place, String(value), STYLE.text);
  const number = column.kind === "time" ? Number(value) / DAY_MS + UNIX_EPOCH_SERIAL : value;
  return `<c r="${place}" s="${STYLE[column.kind]}"><v>${number}</v></c>`;
}

function textCell(place: string, text: string, style: number): string {
  // `_xHHHH_` is the format's way to write what XML forbids, so text that looks like it is escaped too.
  const escaped = text
    .replace(/[\p{Cc}\uFFFE\uFFFF]|_(?=x[\da-f]{4}_)/giu, (char) => `_x${hex(char)}_`)
    .replace(/[&<>]/g, (char) => `&#x${hex(char)};`);
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is></c>`;
}

function hex(char: string): string {
  return char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
}
