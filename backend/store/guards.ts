import { type Address, type Hex, keccak256, stringToBytes } from "viem";
import { stationKey } from "../contract/ids.ts";

/**
 * What a rule is about. Jobs that share a guard take effect one after the other, on whichever nodes they run, and each
 * has seen all that the earlier ones wrote. Jobs that share none run side by side. See postgres/writer.ts.
 */
export type Guard = string & { readonly isGuard: true };

export const STATION_GUARD_PREFIX = "station ";

export const guards = {
  /** Its messages, connectors, limits and running sessions, and who owns it. */
  station: (id: string): Guard => guards.stationWithKey(stationKey(id)),
  stationWithKey: (key: Hex) => (STATION_GUARD_PREFIX + key) as Guard,
  /** Its deposit and what is set aside of it, its allowance of relayed gas, and its cards, vehicles and schedules. */
  wallet: (address: Address) => `wallet ${address}` as Guard,
  /** The power that a location's stations share. */
  site: (id: string) => `site ${id}` as Guard,
  /** Which session has claimed each of its signed records. */
  meter: (publicKey: string) => `meter ${keccak256(stringToBytes(publicKey))}` as Guard,
  /** The numbers and the state of its deliveries. */
  webhook: (id: string) => `webhook ${id}` as Guard,
  /** The oracle's nonces and transactions, and the index that shows what became of them. */
  relayer: "relayer" as Guard,
};

export function isStationGuard(guard: Guard): boolean {
  return guard.startsWith(STATION_GUARD_PREFIX);
}
