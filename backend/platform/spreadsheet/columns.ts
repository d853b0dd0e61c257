/** A column of a sheet. Null is an empty cell. */
export type Column<Row> = { title: string; widthChars: number } & (
  | { kind: "text"; read(row: Row): string | null }
  /** Decimal text, so that no digit is lost on the way. */
  | { kind: "whole" | "decimal"; read(row: Row): string | null }
  /** What a wall clock shows, as the Unix milliseconds at which one in UTC shows the same. Sheets know no zones. */
  | { kind: "time"; read(row: Row): number | null }
);
