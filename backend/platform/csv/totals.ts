import type { Row } from "./split-rows.ts";

const TOTAL_LABEL =
  /^(grand |sub-?)?(totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totaux|totale|somme|totalt|summa|suma|i alt|yhteensä|razem|(average|mittelwert|durchschnitt|moyenne|promedio|gemiddelde)(?=:?$))(?![\p{L}\d_])/iu;
/** A spreadsheet labels a group's subtotal "Depot North Total". */
const SUBTOTAL_LABEL = /\s((sub-?)?total|ergebnis|summe|totaal|totale|summa)$/i;

/** `standsAlone` marks the columns that name a thing, if there are any. A total names nothing, and sums something. */
export function hasTotalLabel(row: Row, standsAlone: boolean[]): boolean {
  const labelAt = row.cells.findIndex(Boolean);
  const label = row.cells[labelAt] ?? "";
  if (!TOTAL_LABEL.test(label) && !SUBTOTAL_LABEL.test(label.slice(-20))) return false;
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
  const hasNames = standsAlone.includes(true);
  const sums = hasNames ? findSums(rows, standsAlone) : new Set<Row>();
  const { labelled, ordinary } = Object.groupBy(rows, (row) =>
    sums.has(row) || hasTotalLabel(row, standsAlone) ? "labelled" : "ordinary",
  );
  if (!labelled || !ordinary) return [];

  const columns = Array.from({ length: width }, (_, at) => ({
    alwaysFilled: ordinary.every((row) => row.cells[at]),
    alwaysNumeric: ordinary.every((row) => /^\d/.test(row.cells[at] ?? "")),
  }));
  const hasGap = (row: Row): boolean => columns.some((column, at) => column.alwaysFilled && !row.cells[at]);
  const isDated = (row: Row): boolean =>
    row.cells.some((cell) => /\d[./-]\w+[./-]\d|\d\.? \p{L}{3,}\.? \d{4}|\d, \d{4}/u.test(cell));
  // A row that holds only a name leaves no column always filled, and "Total" by itself is nobody's name.
  const isBareTotal = (row: Row): boolean =>
    isBareLabel(row) &&
    ((hasNames && row.cells.some((cell) => /\d/.test(cell))) ||
      (row === rows.at(-1) && columns.some((_, at) => ordinary[0]?.cells[at] && !row.cells[at])));
  return labelled.filter((row) => {
    if (sums.has(row)) return true;
    const labelAt = row.cells.findIndex(Boolean);
    // Many names end in "Total", so a subtotal needs more evidence.
    if (!TOTAL_LABEL.test(row.cells[labelAt] ?? "")) return !hasNames && hasGap(row) && !isDated(row);
    return ((hasGap(row) || isBareTotal(row)) && !isDated(row)) || columns[labelAt]?.alwaysNumeric;
  });
}

/** The rows that add up the group above them, and whose label is a total's or counts that group. */
function findSums(rows: Row[], standsAlone: boolean[]): Set<Row> {
  const numberIn = (row: Row, at: number): number => Number.parseFloat((row.cells[at] ?? "").replace(",", ".")) || 0;
  const sums = new Set<Row>();
  let group: Row[] = [];
  for (const row of rows) {
    const isLabelled = hasTotalLabel(row, standsAlone);
    const isCount = row === rows.at(-1) && countsNames(row, group);
    const addsUp = (at: number): boolean =>
      !standsAlone[at] &&
      numberIn(row, at) > 0 &&
      Math.abs(group.reduce((sum, each) => sum + numberIn(each, at), 0) - numberIn(row, at)) < 0.051;
    if ((isLabelled || isCount) && row.cells.keys().some(addsUp)) sums.add(row);
    if (isLabelled) group = [];
    else group.push(row);
  }
  return sums;
}

/** Vehicles are often named by number, so only a number below real names is a count. */
function countsNames({ cells }: Row, group: Row[]): boolean {
  const at = cells.findIndex(Boolean);
  const hasLetter = (cell = ""): boolean => /\p{L}/u.test(cell);
  const isCount = group.length > 1 && cells[at] === String(group.length);
  return isCount && !cells.some(hasLetter) && group.every((row) => hasLetter(row.cells[at]));
}
