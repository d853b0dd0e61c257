import type { Clock } from "../../domain/time/clock.ts";
import { type Fields, integer } from "../../ocpp/lenient.ts";
import type { OcppVersion } from "../../ocpp/version.ts";
import type { Dialect } from "./dialect.ts";
import type { Limiter } from "./limiter.ts";
import type { Link, Reaction } from "./link.ts";
import { unattended } from "./link.ts";
import type { Outlet } from "./outlet.ts";

/** The parts of a virtual charger that its features work on. */
export interface Device {
  id: string;
  version: OcppVersion;
  clock: Clock;
  ratedPowerW: number;
  link: Link;
  dialect: Dialect;
  outlets: Outlet[];
  limiter: Limiter;
  /** By key in OCPP 1.6, and by `Component.Variable` in 2.x. */
  settings: Map<string, string>;
  /** The cards that its local list refuses, in upper case. */
  barredTokens: Set<string>;
  firmwareVersion?: string;
  boot(): Promise<Fields | undefined>;
  /** For its next login. */
  setPassword(password: string): void;
  /** Does something now if the time has come, and else at the first tick after it. */
  at(dueMs: number, deed: () => void): void;
}

/** By action. */
export type Obeyed = Record<string, (payload: Fields) => Reaction>;

/** A group of commands that a virtual charger obeys. It is called once a charger, and keeps its state in its closure. */
export type Feature = (device: Device) => Obeyed;

/** Queues a message of the charger's own. */
export function tell({ link }: Device, action: string, payload: object): void {
  unattended(link.send({ action, payload: () => payload }));
}

export function answer(status: string, afterwards?: () => void): Reaction {
  return { result: { status }, afterwards };
}

/** The outlet of that number if there is one, or all of them for 0 or no number. */
export function outletsAt({ outlets }: Device, connectorId: unknown): Outlet[] {
  return outlets.filter((outlet) => outlet.connectorId === (integer(connectorId) || outlet.connectorId));
}

export async function whenAllIdle({ outlets }: Device): Promise<void> {
  while (outlets.some(({ transaction }) => transaction)) await Promise.all(outlets.map((one) => one.whenIdle()));
}

/** Ends every charge, hangs up, and boots on a new socket. */
export async function restart(device: Device): Promise<void> {
  await Promise.all(device.outlets.map((one) => one.advance("restart")));
  device.link.hangUp();
  await device.boot();
}
