import type { Row } from "./split-rows.ts";

const TOTAL_LABEL =
  /^(grand |sub-?)?(totals?|sum|summe|gesamt(summe)?|totaal|totaux|totale|somme|totalt|summa|suma|i alt|yhteensä|razem)(?![\p{L}\d_])/iu;

/** `standsAlone` marks the columns that name a thing, if there are any. A total names nothing, and sums something. */
export function hasTotalLabel(row: Row, standsAlone: boolean[]): boolean {
  const labelAt = row.cells.findIndex(Boolean);
  if (!TOTAL_LABEL.test(row.cells[labelAt] ?? "")) return false;
  if (!standsAlone.includes(true)) return true;
  // "AB 2" is a plate, but "2 vehicles" is a count.
  const isName = (cell: string): boolean => /\p{L}/u.test(cell) && !/^[\d.,]+ \p{L}\p{Ll}{3,}$/u.test(cell);
  if (row.cells.some((cell, at) => at !== labelAt && standsAlone[at] && isName(cell))) return false;
  return isBareLabel(row) || row.cells.some((cell) => /\d/.test(cell));
}

function isBareLabel(row: Row): boolean {
  return /^\W*$/.test((row.cells.find(Boolean) ?? "").replace(TOTAL_LABEL, ""));
}

/** A name can begin with "Total" too, so the label alone is not enough: the row must also differ in shape. */
export function findTotals(rows: Row[], standsAlone: boolean[], width: number): Row[] {
  const { labelled, ordinary } = Object.groupBy(rows, (row) =>
    hasTotalLabel(row, standsAlone) ? "labelled" : "ordinary",
  );
  if (!labelled || !ordinary) return [];

  const columns = Array.from({ length: width }, (_, at) => ({
    alwaysFilled: ordinary.every((row) => row.cells[at]),
    alwaysNumeric: ordinary.every((row) => /^\d/.test(row.cells[at] ?? "")),
  }));
  const hasGap = (row: Row): boolean => columns.some((column, at) => column.alwaysFilled && !row.cells[at]);
  const isDated = (row: Row): boolean => row.cells.some((cell) => /\d[./-]\w+[./-]\d/.test(cell));
  // A row that holds only a name leaves no column always filled, and "Total" by itself is nobody's name.
  const isBareTotal = (row: Row): boolean =>
    row === rows.at(-1) && isBareLabel(row) && columns.some((_, at) => ordinary[0]?.cells[at] && !row.cells[at]);
  return labelled.filter(
    (row) =>
      ((hasGap(row) || isBareTotal(row)) && !isDated(row)) || columns[row.cells.findIndex(Boolean)]?.alwaysNumeric,
  );
}
