import type { Row } from "../../platform/csv/split-rows.ts";
import { quote } from "../../platform/csv/table-error.ts";
import { cellOf } from "./cell.ts";
import { ENERGY_UNITS, namedEnergyUnit, parseEnergy, ROUNDING_WH, riseWhDown } from "./parse-energy.ts";
import type { Reading } from "./reading.ts";
import { DECIMAL_MARKS } from "./written-number.ts";

/**
 * Notes each row whose energy is not the rise of its meter. The meter is only a check, so an unknown unit or decimal
 * mark stops nothing: any reading of its cells may agree.
 */
export function meterChecker({ columns, unitCells, notes }: Reading): (row: Row, energyWh: number) => void {
  const { energy, meter } = columns;
  if (!energy || !meter) return () => undefined;
  const [openingUnit, closingUnit] = [meter.opening, meter.closing].map((column) => namedEnergyUnit(column, unitCells));
  const fact = `${quote(energy.name)} is not the rise from ${quote(meter.opening.name)} to ${quote(meter.closing.name)}. The energy column was used.`;

  return (row, energyWh) => {
    const opening = parseEnergy(cellOf(row, meter.opening), openingUnit ?? closingUnit);
    const closing = parseEnergy(cellOf(row, meter.closing), closingUnit ?? openingUnit);
    if (!opening || !closing) return;
    const isWhole = !/[.,]/.test(opening.cell.text + closing.cell.text);

    const agrees = DECIMAL_MARKS.some((mark) => {
      const [from, to] = [opening.values[mark], closing.values[mark]];
      if (from === undefined || to === undefined) return false;
      return (closing.unit ? [closing.unit] : ENERGY_UNITS).some((unit) => {
        const toleranceWh = isWhole && unit === "kWh" ? 1000 : ROUNDING_WH;
        return Math.abs(riseWhDown([from, opening.unit ?? unit], [to, unit]) - energyWh) <= toleranceWh;
      });
    });
    if (!agrees) notes.add(row.line, fact);
  };
}
