import { quote } from "../../platform/csv/table-error.ts";
import type { Leg } from "../replay/legs.ts";
import { type Column, cellError, cellOf, fileError } from "./cell.ts";
import { mayBeMoneyName } from "./column-names.ts";
import { decideMark, valueWithMark } from "./decimal-mark.ts";
import { inferEnergyUnit } from "./energy-unit.ts";
import { meterChecker } from "./meter-check.ts";
import {
  type EnergyUnit,
  namedEnergyUnit,
  parseEnergy,
  riseWhDown,
  unitIn,
  type WrittenEnergy,
} from "./parse-energy.ts";
import { TOO_MUCH_ENERGY } from "./plausibility.ts";
import type { Period } from "./read-periods.ts";
import type { Reading } from "./reading.ts";
import type { DecimalMark } from "./written-number.ts";

const MAX_SESSION_WH = 100_000_000;

/** A session's energy or, with `opening`, the meter's reading at its end. */
interface Amounts {
  period: Period;
  amount: WrittenEnergy;
  opening?: WrittenEnergy;
}

/** Completes each period with its energy in whole Wh, rounded down. Bad rows are set aside. */
export function readEnergies(periods: Period[], reading: Reading): { sessions: Leg[]; unit: EnergyUnit } {
  const { columns, formats, badRows, unitCells } = reading;
  const column = columns.energy ? columns.energy : columns.meter.closing;
  const openingColumn = columns.energy ? undefined : columns.meter.opening;
  const openingUnit = formats.energyUnit ?? (openingColumn && namedEnergyUnit(openingColumn, unitCells));
  const columnUnit =
    formats.energyUnit ?? namedEnergyUnit(column, unitCells) ?? openingUnit ?? onlyUnitOf(periods, column);

  const all = badRows.map(periods, (period) => ({
    period,
    amount: readAmount(period, column, columnUnit, formats.energyUnit),
    opening: openingColumn && readAmount(period, openingColumn, openingUnit ?? columnUnit, formats.energyUnit),
  }));
  const mark = decideMark(
    all.flatMap(({ amount, opening }) => (opening ? [opening, amount] : [amount])),
    reading,
  );
  const unit = columnUnit ?? workOutUnit(all, mark, reading);
  const checkMeter = meterChecker(reading);

  const sessions = badRows.map(all, (amounts) => {
    const { amount, opening, period } = amounts;
    const session = sessionOf(amounts, mark, unit);
    if (session.energyWh < 0) {
      throw cellError(amount.cell, `is below the meter's reading at the start, ${quote(opening?.cell.text ?? "")}.`);
    }
    if (session.energyWh > MAX_SESSION_WH) {
      const excess = `in ${amount.unit ?? unit} is over 100 MWh${opening ? " above the start" : ""}`;
      throw cellError(
        amount.cell,
        `${excess}, the limit for a session. Check --energy-unit and --decimal-mark.`,
        TOO_MUCH_ENERGY,
      );
    }
    checkMeter(period.row, session.energyWh);
    return session;
  });
  return { sessions, unit };
}

function readAmount({ row }: Period, column: Column, columnUnit?: EnergyUnit, givenUnit?: EnergyUnit): WrittenEnergy {
  const cell = cellOf(row, column);
  const amount = parseEnergy(cell, columnUnit);
  if (!amount) throw cellError(cell, "is not an amount of energy.");
  if (givenUnit && amount.unit !== givenUnit) throw fileError(cell, `contradicts --energy-unit ${givenUnit}.`);
  if (amount.isNegative) throw cellError(cell, "is negative, and a session's energy cannot be.");
  return amount;
}

function onlyUnitOf(periods: Period[], column: Column): EnergyUnit | undefined {
  const units = new Set(periods.flatMap(({ row }) => unitIn(row.cells[column.index] ?? "") ?? []));
  return units.size === 1 ? [...units][0] : undefined;
}

/** The unit of the cells that name none. */
function workOutUnit(all: Amounts[], mark: DecimalMark, { columns, notes }: Reading): EnergyUnit {
  const isReadable = (amount?: WrittenEnergy): boolean => !amount || amount.values[mark] !== undefined;
  const bare = all.filter(({ amount, opening }) => !amount.unit && isReadable(amount) && isReadable(opening));
  if (!bare[0]) return all[0]?.amount.unit ?? "Wh";

  const { cell } = bare[0].amount;
  // A price of 4.50 is as plausible in kWh as any energy.
  if (columns.energy && mayBeMoneyName(cell.column)) {
    throw fileError(
      cell,
      "has no unit and may be money. Name the energy with --energy-column, or pass --energy-unit if this is it.",
    );
  }
  const inferred = inferEnergyUnit(bare.map((amounts) => sessionOf(amounts, mark, "kWh")));
  if (!inferred) throw fileError(cell, "has no known unit. Pass --energy-unit Wh, kWh or MWh.");
  notes.addForFile(
    `${quote(cell.column)} has no unit and was read as ${inferred.unit}, because ${inferred.reason}. --energy-unit changes that.`,
  );
  return inferred.unit;
}

function sessionOf({ period, amount, opening }: Amounts, mark: DecimalMark, unit: EnergyUnit): Leg {
  const closingUnit = amount.unit ?? unit;
  const energyWh = riseWhDown(
    [opening ? valueWithMark(opening, mark) : 0n, opening?.unit ?? closingUnit],
    [valueWithMark(amount, mark), closingUnit],
  );
  return { line: period.row.line, startMs: period.startMs, durationSeconds: period.durationSeconds, energyWh };
}
