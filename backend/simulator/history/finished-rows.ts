import type { Row } from "../../platform/csv/split-rows.ts";
import { type Column, cellError, cellOf, isBlank } from "./cell.ts";
import type { Reading } from "./reading.ts";

/** The rows of sessions that began, ended and were metered. The others are left out with a note, or are bad. */
export function finishedRows(rows: Row[], { columns, notes, badRows }: Reading): Row[] {
  const endColumn = columns.end ? columns.end.time : columns.duration;
  const energyColumns = columns.energy ? [columns.energy] : [columns.meter.opening, columns.meter.closing];

  function reasonToLeaveOut(row: Row): string | undefined {
    const lacks = (column: Column): boolean => isBlank(cellOf(row, column).text);
    if (lacks(columns.start.time)) {
      const hasEnergy = energyColumns.every((column) => /[1-9]/.test(cellOf(row, column).text));
      if (!hasEnergy) return "left out as never started, having neither a start nor energy.";
      if (row === rows.at(-1) && (!columns.end || lacks(endColumn)))
        return "left out as a summary, having neither start nor end.";
      throw cellError(cellOf(row, columns.start.time), "is blank: a session needs a start.");
    }
    if (lacks(endColumn)) return "left out as still open, having no end.";
    return energyColumns.some(lacks)
      ? "left out because the energy is blank. Write 0 for an empty session."
      : undefined;
  }

  return badRows
    .map(rows, (row) => {
      const reason = reasonToLeaveOut(row);
      if (reason) notes.add(row.line, reason);
      return reason ? undefined : row;
    })
    .filter((row) => row !== undefined);
}
