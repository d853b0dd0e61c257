import type { Row } from "../../platform/csv/split-rows.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";

/** Each field's usual headings, in lower case and without spaces, punctuation or a unit. */
const HEADINGS = {
  name: /^(vehicle|ev|car|fleet|unit|asset|display)?(name|label)$|^(vehicle|car)$|^(fleet|unit)(number|no)$/,
  make: /^(vehicle)?(make|brand|manufacturer)$/,
  model: /^(vehicle|ev|car|make(and)?)?model(make)?$/,
  plate: /^(licen[cs]e|number|registration)?plate(number|no)?$|^reg(istration)?(number|no)?$|^vrm$/,
  notes: /^(notes?|comments?|remarks?|description)$/,
  batteryWh: /^(net|usable)?(battery(size|capacity)?|capacity)$|^fullchargeenergy$/,
  maxAcPowerW: /^(max(imum)?)?ac(max)?(charg(e|ing))?(power)?(limit)?$|^onboardcharger$/,
  maxDcPowerW: /^(max(imum)?)?dc(max)?(charg(e|ing))?(power)?(limit)?$|^max(imum)?(charg(e|ing))?power$/,
  minPowerW: /^(min(imum)?|least)(charg(e|ing))?power$/,
  canResume: /^(can|supports)?(pause(and)?)?resume$/,
  macAddresses: /^(ev|vehicle|port)?\d?mac(address(es)?|s)?\d?$|^(charging)?ports?\d?$|^(evccid|vid)$/,
};

export type FleetField = keyof typeof HEADINGS;

export interface FleetColumn {
  field: FleetField;
  at: number;
  heading: string;
  /** In lower case, if the heading names one. */
  unit: string | undefined;
}

export const TEMPLATE =
  "\ufeffName,Model,Plate,Battery (kWh),Max AC power (kW),Max DC power (kW),MAC addresses,Notes\r\n" +
  "Van 1,Electric van,AB 123,68,11,115,02:00:00:00:00:01,An example: replace this row\r\n";

export function readHeading(heading: string): Pick<FleetColumn, "field" | "unit"> | undefined {
  const plain = heading.toLowerCase().replace(/[^\p{L}\d]/gu, "");
  const [, stem = "", unit] = /^(.*?)(?:in)?([km]?wh?)$/.exec(plain) ?? [];
  for (const [field, pattern] of Object.entries(HEADINGS) as [FleetField, RegExp][]) {
    if (pattern.test(plain)) return { field, unit: undefined };
    if (pattern.test(stem)) return { field, unit };
  }
  return undefined;
}

/** Throws `TableError`. */
export function findColumns({ cells, line }: Row): { columns: FleetColumn[]; notes: string[] } {
  const columns = cells.flatMap((heading, at) => {
    const read = readHeading(heading);
    return read ? [{ ...read, at, heading }] : [];
  });
  if (!columns.some(({ field }) => field === "name" || field === "plate"))
    throw new TableError(`Line ${line} has no column "Name" or "Plate". The template shows the headings.`);
  for (const column of columns) {
    const first = columns.find(({ field }) => field === column.field) ?? column;
    if (first !== column && column.field !== "macAddresses" && column.field !== "notes")
      throw new TableError(
        `The columns ${quote(first.heading)} and ${quote(column.heading)} mean the same. Remove one.`,
      );
  }
  const unknown = cells.filter((heading) => heading && !readHeading(heading)).map((heading) => quote(heading));
  return { columns, notes: unknown.length > 0 ? [`Left out, as no known column: ${unknown.join(", ")}.`] : [] };
}
