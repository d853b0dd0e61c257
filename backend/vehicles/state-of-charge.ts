import { type ChargeEndpoint, newerCharge, type StateOfCharge, type Vehicle } from "../domain/vehicles/vehicle.ts";
import type { Db } from "../store/schema.ts";
import type { Tx } from "../store/store.ts";
import { findSampledCharge, findVehicle } from "../store/vehicles/vehicles.ts";
import { askEndpoint, checkedEndpoint, type EndpointInput } from "./charge-endpoint.ts";
import type { VehiclesContext } from "./context.ts";
import { storeVehicle } from "./registry.ts";

const REFRESH_GAP_MS = 60_000;

/** The newest value from any source. A charger that reports one always wins while its session runs. */
export async function findStateOfCharge(db: Db, vehicle: Vehicle, nowMs: number): Promise<StateOfCharge | null> {
  return newerCharge(vehicle.reported, await findSampledCharge(db, vehicle.id, nowMs));
}

export async function estimateCharge(
  context: VehiclesContext,
  tx: Tx,
  before: Vehicle,
  percent: number,
): Promise<Vehicle> {
  const vehicle: Vehicle = { ...before, reported: { percent, source: "driver", atMs: context.clock.nowMs() } };
  await storeVehicle(context, tx, vehicle);
  return vehicle;
}

export async function setEndpoint(
  context: VehiclesContext,
  tx: Tx,
  before: Vehicle,
  input: EndpointInput | null,
): Promise<Vehicle> {
  const vehicle = { ...before, endpoint: input && checkedEndpoint(context.outbound, input, before.endpoint) };
  await storeVehicle(context, tx, vehicle);
  return vehicle;
}

/**
 * Polls the vehicle's endpoint, unless it has none or was polled within a minute, and stores the value or the failure.
 * It waits for the network, so never call it inside a write.
 */
export async function refreshStateOfCharge(context: VehiclesContext, vehicleId: string): Promise<void> {
  const { store, clock, outbound } = context;
  const asked = (await findVehicle(store.db, vehicleId))?.endpoint;
  const atMs = clock.nowMs();
  if (!asked || atMs - (asked.checkedAtMs ?? -Infinity) < REFRESH_GAP_MS) return;
  const { percent, failure } = await askEndpoint(outbound, asked);

  await store.write(async (tx) => {
    const vehicle = await findVehicle(tx.db, vehicleId);
    if (!vehicle?.endpoint || requestKeyOf(vehicle.endpoint) !== requestKeyOf(asked)) return;
    const reported = newerCharge(vehicle.reported, percent === null ? null : { percent, source: "endpoint", atMs });
    await storeVehicle(context, tx, { ...vehicle, reported, endpoint: { ...asked, checkedAtMs: atMs, failure } });
  });
}

function requestKeyOf({ url, header, path, unit }: ChargeEndpoint): string {
  return JSON.stringify([url, header, path, unit]);
}
