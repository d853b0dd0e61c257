import type { Address } from "viem";
import type { Tariff } from "../domain/pricing/tariff.ts";
import type { Station } from "../store/stations/stations.ts";

export interface NewStation {
  id: string;
  password: string;
  ratedPowerW: number;
  timeZone: string;
  /** A new tariff, or the id of one that exists. */
  tariff: Tariff | number;
  name?: string;
  /** The demo's station owner by default. */
  owner?: Address;
}

/** What a demo or a test may do to a local network. */
export interface NetworkControls {
  /** Moves both clocks, and runs what falls due. */
  advance(seconds: number): Promise<void>;
  /** Resolves once its charger may connect. */
  addStation(station: NewStation): Promise<Station>;
  give(to: Address, amount: bigint): Promise<void>;
  /** Mints whole units of the desk's stablecoin, and resolves with them in base units. */
  giveStablecoin(to: Address, units: number): Promise<bigint>;
}
