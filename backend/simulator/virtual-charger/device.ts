import type { Clock } from "../../billing/clock.ts";
import type { OcppVersion } from "../../ocpp/events.ts";
import type { Fields } from "../../ocpp/lenient.ts";
import type { Dialect } from "./dialect.ts";
import type { Link, Reaction } from "./link.ts";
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
  /** By key in OCPP 1.6, and by `Component.Variable` in 2.x. */
  settings: Map<string, string>;
}

/** By action. */
export type Obeyed = Record<string, (payload: Fields) => Reaction>;

/** A group of commands that a virtual charger obeys. It is called once a charger, and keeps its state in its closure. */
export type Feature = (device: Device) => Obeyed;

/** For what the charger does on its own. As on a real one, a refusal is reported to nobody. */
export function unattended(work: Promise<unknown>): void {
  work.catch(() => {});
}

/** Queues a message of the charger's own. */
export function tell({ link }: Device, action: string, payload: object): void {
  unattended(link.send({ action, payload: () => payload }));
}
