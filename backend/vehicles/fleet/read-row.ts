import { VEHICLE_LIMITS } from "../../domain/vehicles/vehicle.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import type { NewVehicle } from "../registry.ts";
import type { FleetColumn } from "./columns.ts";
import type { FleetField } from "./headings.ts";

const BLANK = /^(|-+|–|—|#?n\/a|null)$/i;
/** Such as #REF! and #DIV/0!, in any language. */
const FORMULA_ERROR = /^#[\p{Lu}¡¿/0]+[!?]$/u;
const MAC_ADDRESS = /(?:VID:)?(?:[\dA-F]{2}[:. -]?){5}[\dA-F]{2}(?![\dA-F:.-])/gi;
const PREFIXES: Record<string, number> = { "": 1, k: 1000, m: 1_000_000 };

type Cell = FleetColumn & { text: string };

/** Throws `TableError`. */
export function readVehicle(columns: FleetColumn[], cells: string[]): NewVehicle {
  const filled = columns
    .map((column) => ({ ...column, text: (cells[column.at] ?? "").replace(/[\s\p{Cc}]+/gu, " ").trim() }))
    .filter(({ text }) => !BLANK.test(text));
  const failed = filled.find(({ text }) => FORMULA_ERROR.test(text));
  if (failed) throw fault(failed, "is a formula's error");
  const cellsOf = (...fields: FleetField[]): Cell[] =>
    fields.flatMap((it) => filled.filter(({ field }) => field === it));

  function textOf(field: "name" | "model" | "plate" | "notes", from = cellsOf(field)): string | null {
    const text = from.map((cell) => cell.text).join(" ");
    if (text.length <= VEHICLE_LIMITS[field]) return text || null;
    throw new TableError(`${quote(text)} is too long: the ${field} may have ${VEHICLE_LIMITS[field]} characters.`);
  }
  function quantity(field: "batteryWh" | "maxAcPowerW" | "maxDcPowerW" | "minPowerW"): number | null {
    const [cell] = cellsOf(field);
    return cell ? readQuantity(cell, field === "batteryWh" ? "Wh" : "W", VEHICLE_LIMITS[field]) : null;
  }

  const plate = textOf("plate");
  const name = textOf("name") ?? plate;
  if (!name) throw new TableError("The vehicle has neither a name nor a plate.");
  const ports = cellsOf("macAddresses").flatMap(readPorts);
  if (ports.length > VEHICLE_LIMITS.ports) throw new TableError(`A vehicle can have ${VEHICLE_LIMITS.ports} ports.`);
  return {
    name,
    plate,
    ports,
    model: textOf("model", cellsOf("make", "model")),
    notes: textOf("notes"),
    batteryWh: quantity("batteryWh"),
    maxAcPowerW: quantity("maxAcPowerW"),
    maxDcPowerW: quantity("maxDcPowerW"),
    minPowerW: quantity("minPowerW"),
    canResume: cellsOf("canResume").every(readYesOrNo),
  };
}

function fault({ text, heading }: Cell, cause: string): TableError {
  return new TableError(`${quote(text)} under ${quote(heading)} ${cause}.`);
}

function readYesOrNo(cell: Cell): boolean {
  if (/^(y(es)?|true|1|ja|wahr|oui|vrai|s[iíì]|sim|kyllä|tak)$/i.test(cell.text)) return true;
  if (/^(no?|false|0|nein|falsch|non|faux|nee|n[aã]o|nej|nei|ei|nie)$/i.test(cell.text)) return false;
  throw fault(cell, "is neither yes nor no");
}

function readPorts(cell: Cell): { macAddress: string }[] {
  if (/[^\s,;|/]/.test(cell.text.replace(MAC_ADDRESS, ""))) throw fault(cell, "is not a MAC address of 12 hex digits");
  return (cell.text.match(MAC_ADDRESS) ?? []).map((macAddress) => ({ macAddress }));
}

/** The cell's unit overrides the heading's. With neither, it is kWh or kW. */
function readQuantity(cell: Cell, base: "Wh" | "W", { min, max }: { min: number; max: number }): number | null {
  const [, digits, exponent = 0, own] =
    /^\+?([\d.,' ]*\d)(?:e([+-]?\d+))? ?([km]?wh?)?$/i.exec(cell.text.normalize("NFKC")) ?? [];
  const unit = own?.toLowerCase() ?? cell.unit ?? `k${base.toLowerCase()}`;
  const factor = unit.endsWith(base.toLowerCase()) ? PREFIXES[unit.slice(0, -base.length)] : undefined;
  const numbers = possibleValues(digits ?? "").map((number) => number * 10 ** Number(exponent));
  if (!factor || numbers.length === 0) throw fault(cell, `is not a number of k${base}`);
  if (numbers[0] === 0) return null;

  const [value, other] = numbers.map((number) => Math.round(number * factor)).filter((it) => it >= min && it <= max);
  if (value === undefined) throw fault(cell, `is not from ${min / 1000} to ${max / 1000} k${base}`);
  const isSettled = cell.hasDecimalPoint && cell.text.includes(".");
  if (other !== undefined && !isSettled)
    throw fault(cell, "could be read in two ways. Write it with no thousands separator");
  return value;
}

/** The possible values: a point or comma before the last three can be a decimal mark or a thousands separator. */
function possibleValues(digits: string): number[] {
  const decimal = /^\d*[.,]?\d+$/.test(digits) ? [Number(digits.replace(",", "."))] : [];
  const [, whole, , fraction = "0"] =
    /^([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(digits) ?? [];
  return whole ? [...decimal, Number(`${whole.replace(/\D/g, "")}.${fraction}`)] : decimal;
}
