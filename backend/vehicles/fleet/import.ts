import type { Address } from "viem";
import type { Vehicle } from "../../domain/vehicles/vehicle.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import { guards } from "../../store/guards.ts";
import type { Tx } from "../../store/store.ts";
import { listVehicles } from "../../store/vehicles/vehicles.ts";
import { addVehicle, MAX_VEHICLES, type NewVehicle } from "../registry.ts";
import { readFleet } from "./read-fleet.ts";
import { readVehicle } from "./read-row.ts";

export interface FleetReport {
  /** The rows that have no fault. */
  vehicles: (NewVehicle & { line: number })[];
  faults: { line: number; message: string }[];
  /** What was assumed or left out. */
  notes: string[];
}

const MAX_FAULTS_LISTED = 20;
const UNDO = new Error("the import is undone");

/** Adds every vehicle of a file, or none. A dry run does the same and undoes it, so it finds the same faults. */
export async function importFleet(
  oracle: Oracle,
  driver: Address,
  file: Uint8Array,
  { dryRun, encoding }: { dryRun: boolean; encoding?: string },
): Promise<FleetReport> {
  const { rows, columns, notes } = readFleet(file, encoding);
  const report: FleetReport = { vehicles: [], faults: [], notes };

  async function addAll(tx: Tx): Promise<void> {
    Object.assign(report, { vehicles: [], faults: [] });
    const { items } = await listVehicles(tx.db, driver, { offset: 0, limit: MAX_VEHICLES });
    const known = new Map(items.map((vehicle) => [identityOf(vehicle), "among your vehicles"]));
    for (const { line, cells } of rows) {
      try {
        const vehicle = readVehicle(columns, cells);
        const duplicate = known.get(identityOf(vehicle));
        if (duplicate) throw new TableError(`${quote(vehicle.plate ?? vehicle.name)} is already ${duplicate}.`);
        known.set(identityOf(vehicle), `on line ${line}`);
        await tx.attempt(() => addVehicle(oracle, tx, driver, vehicle));
        report.vehicles.push({ ...vehicle, line });
      } catch (error) {
        if (!(error instanceof TableError || error instanceof Problem)) throw error;
        report.faults.push({ line, message: error.message });
      }
    }
    if (dryRun || report.faults.length > 0) throw UNDO;
  }
  await oracle.store.write(addAll, { guard: guards.wallet(driver) }).catch((error: unknown) => {
    if (error !== UNDO) throw error;
  });

  if (dryRun || report.faults.length === 0) return report;
  const named = report.faults.slice(0, MAX_FAULTS_LISTED).map(({ line, message }) => `Line ${line}: ${message}`);
  const more = report.faults.length > MAX_FAULTS_LISTED ? ` A dry run lists all ${report.faults.length} faults.` : "";
  throw new Problem("invalid", "invalidFleet", `Nothing was imported. ${named.join(" ")}${more}`);
}

/** So that a file which is imported twice adds nothing twice. */
function identityOf({ name, plate }: Pick<Vehicle, "name"> & { plate?: string | null }): string {
  return (plate ? `plate ${plate.replace(/[\s-]/g, "")}` : `name ${name}`).toLowerCase();
}
