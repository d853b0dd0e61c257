import type { Row } from "../../platform/csv/split-rows.ts";
import { type Column, cellOf } from "./cell.ts";
import { isChargingName } from "./column-names.ts";
import {
  DURATION_UNITS,
  type DurationUnit,
  durationUnitIn,
  SECONDS,
  toSeconds,
  tryParseDuration,
} from "./parse-duration.ts";
import type { Reading } from "./reading.ts";

/** The start, the end and the duration may each be rounded to the minute. */
const TOLERANCE_SECONDS = 120;

/** Whether a session of this length agrees with what its row says. */
export type FitsDuration = (seconds: number) => boolean;

export function durationUnitOf(column: Column, { formats, unitCells }: Reading): DurationUnit | undefined {
  return formats.durationUnit ?? durationUnitIn(unitCells[column.index] ?? "") ?? durationUnitIn(column.name);
}

/**
 * Reads the duration beside a row's start and end; undefined if it states none. It is only a check, so an unknown
 * unit or decimal mark stops nothing: any reading of the cell may agree.
 */
export function statedDurationReader(
  reading: Reading,
  column = reading.columns.duration,
): (row: Row) => FitsDuration | undefined {
  if (!column) return () => undefined;
  const namedUnit = durationUnitOf(column, reading);
  const units = namedUnit ? [namedUnit] : DURATION_UNITS;
  // A vehicle may stay plugged in after it has charged. Only a rival to the duration must equal it.
  const mayBeShorter = column === reading.columns.duration && isChargingName(column.name);

  return (row) => {
    const cell = cellOf(row, column);
    const readings = units.flatMap((unit) => {
      const written = tryParseDuration(cell, unit);
      if (written === undefined) return [];
      if (typeof written === "number") return [{ seconds: written, stepSeconds: 0 }];
      // "1.5" hours is anything within a tenth of an hour.
      const stepSeconds = SECONDS[written.unit] / 10 ** (/[.,](\d+)\D*$/.exec(cell.text)?.[1]?.length ?? 0);
      const values = Object.values(written.values).filter((value) => value !== undefined);
      return values.map((value) => ({ seconds: toSeconds(value, written.unit), stepSeconds }));
    });
    if (readings.length === 0) return undefined;
    return (actualSeconds) =>
      readings.some(({ seconds, stepSeconds }) => {
        const excess = seconds - actualSeconds;
        return (mayBeShorter ? excess : Math.abs(excess)) <= Math.max(TOLERANCE_SECONDS, stepSeconds / 2 + 60);
      });
  };
}
