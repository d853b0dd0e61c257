import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Address } from "viem";
import type { SmartCharging, Vehicle } from "../domain/vehicles/vehicle.ts";
import { Problem } from "../platform/problem.ts";
import { withChanges } from "../platform/with-changes.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { getProfile } from "../store/accounts/profiles.ts";
import type { Db } from "../store/schema.ts";
import type { Tx } from "../store/store.ts";
import { deleteActions } from "../store/vehicles/charge-actions.ts";
import { deletePairing } from "../store/vehicles/pairings.ts";
import { findSchedules } from "../store/vehicles/schedules.ts";
import {
  countVehicles,
  deleteVehicle,
  findVehicle,
  renameInSessions,
  saveVehicle,
} from "../store/vehicles/vehicles.ts";
import type { VehiclesContext } from "./context.ts";
import { emitVehicleEvent } from "./events.ts";
import { type Port, setCards, setPorts } from "./ports.ts";
import { removeSchedule } from "./schedules/save.ts";

type Publisher = Pick<VehiclesContext, "changes" | "clock">;
type Details = Pick<
  Vehicle,
  "name" | "model" | "plate" | "notes" | "batteryWh" | "maxAcPowerW" | "maxDcPowerW" | "minPowerW" | "canResume"
>;

/** A list replaces the one before. */
export type VehicleChanges = Partial<
  Details & { smartCharging: Partial<SmartCharging>; ports: Port[]; cardIds: string[] }
>;
export type NewVehicle = VehicleChanges & Pick<Vehicle, "name">;

export const MAX_VEHICLES = 1000;

/** Another driver's vehicle counts as not found. */
export async function getVehicle(db: Db, driver: Address, id: string): Promise<Vehicle> {
  const vehicle = await findVehicle(db, id);
  if (vehicle?.driver !== driver) throw new Problem("notFound", "unknownVehicle", "You have no such vehicle.");
  return vehicle;
}

export async function addVehicle(oracle: Oracle, tx: Tx, driver: Address, input: NewVehicle): Promise<Vehicle> {
  if ((await countVehicles(tx.db, driver)) >= MAX_VEHICLES)
    throw new Problem("conflict", "tooManyVehicles", `A wallet can have ${MAX_VEHICLES} vehicles.`);
  const timeZone = (await getProfile(tx.db, driver)).timeZone ?? "UTC";
  const blank: Vehicle = {
    id: randomUUID(),
    driver,
    name: input.name,
    model: null,
    plate: null,
    notes: null,
    batteryWh: null,
    maxAcPowerW: null,
    maxDcPowerW: null,
    minPowerW: null,
    canResume: true,
    reported: null,
    endpoint: null,
    smartCharging: { enabled: false, targetPercent: 80, minimumPercent: 20, readyBy: "07:00", timeZone },
    createdAtMs: oracle.clock.nowMs(),
  };
  return changeVehicle(oracle, tx, blank, input);
}

export async function changeVehicle(oracle: Oracle, tx: Tx, before: Vehicle, input: VehicleChanges): Promise<Vehicle> {
  const { ports, cardIds, ...changes } = input;
  const smartCharging = withChanges(before.smartCharging, changes.smartCharging ?? {});
  const vehicle = withChanges(before, { ...changes, smartCharging });
  if (smartCharging.minimumPercent > smartCharging.targetPercent)
    throw new Problem("invalid", "invalidVehicle", "The minimum charge cannot be above the target.");
  if ((vehicle.minPowerW ?? 0) > Math.max(vehicle.maxAcPowerW ?? Infinity, vehicle.maxDcPowerW ?? Infinity))
    throw new Problem("invalid", "invalidVehicle", "The least power cannot be above the most.");
  if (smartCharging.enabled && vehicle.batteryWh === null)
    throw new Problem("invalid", "invalidVehicle", "Smart charging needs the battery's size.");

  await storeVehicle(oracle, tx, vehicle, { isEdited: true });
  if (vehicle.name !== before.name) await renameInSessions(tx.db, vehicle);
  await setPorts(oracle, tx, vehicle, ports);
  if (cardIds) await setCards(oracle, tx, vehicle, cardIds);
  return vehicle;
}

/** Its ports and schedules are deleted too. Its sessions stay, and so do the cards that were linked to it. */
export async function removeVehicle(oracle: Oracle, tx: Tx, vehicle: Vehicle): Promise<void> {
  await setPorts(oracle, tx, vehicle, []);
  await setCards(oracle, tx, vehicle, []);
  for (const schedule of await findSchedules(tx.db, { vehicleId: vehicle.id }))
    await removeSchedule(oracle, tx, schedule);
  await deletePairing(tx.db, vehicle.id);
  await deleteActions(tx.db, vehicle.id);
  await deleteVehicle(tx.db, vehicle.id);
  await emitVehicleEvent(oracle, tx, "vehicle.deleted", vehicle);
  publishVehicle(oracle, tx, vehicle);
}

export async function storeVehicle(
  context: Publisher,
  tx: Tx,
  vehicle: Vehicle,
  { isEdited = false } = {},
): Promise<void> {
  const before = await findVehicle(tx.db, vehicle.id);
  await saveVehicle(tx.db, vehicle);
  // A poll of its endpoint that finds the same charge is no news.
  const [was, is] = [before, vehicle].map((one) => one && { ...one, endpoint: null, reported: one.reported?.percent });
  if (isEdited || !isDeepStrictEqual(was, is))
    await emitVehicleEvent(context, tx, before ? "vehicle.changed" : "vehicle.created", vehicle);
  publishVehicle(context, tx, vehicle);
}

export function publishVehicle({ changes }: Publisher, tx: Tx, { id, driver }: Vehicle): void {
  tx.afterCommit(() => changes.publish({ type: "vehicle", id, audience: [driver] }));
}
