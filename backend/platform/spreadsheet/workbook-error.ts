import { TableError } from "../csv/table-error.ts";

export function damagedWorkbook(cause: string): TableError {
  return new TableError(`The workbook is damaged: ${cause}. Export it again, or save it as CSV (UTF-8).`);
}

export function otherFormat(format: string): TableError {
  return new TableError(`The file is ${format}. Open it in a spreadsheet and save it as .xlsx or as CSV (UTF-8).`);
}
