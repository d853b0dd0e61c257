import { type Fields, integer } from "../../ocpp/lenient.ts";
import { type CommandReply, inBackground } from "./link.ts";
import type { Outlet, Station } from "./outlet.ts";

/** The parts of a virtual charger that its features work on. */
export interface Device extends Station {
  id: string;
  outlets: Outlet[];
  /** The cards that its local list refuses, in upper case. */
  blockedTokens: Set<string>;
  firmwareVersion?: string;
  boot(): Promise<Fields | undefined>;
  /** For its next login. */
  setPassword(password: string): void;
  /** Does something now if the time has come, and else at the first tick after it. */
  at(dueMs: number, task: () => void): void;
}

/** By action. */
export type CommandHandlers = Record<string, (payload: Fields) => CommandReply>;

/** A group of commands that a virtual charger handles. It is called once for each charger, and keeps its state in its closure. */
export type Feature = (device: Device) => CommandHandlers;

/** Queues a message to the central system, without waiting for its answer. */
export function sendMessage({ link }: Device, action: string, payload: object): void {
  inBackground(link.send({ action, payload: () => payload }));
}

export function answer(status: string, afterwards?: () => void): CommandReply {
  return { result: { status }, afterwards };
}

/** The outlet of that number if there is one, or all of them for 0 or no number. */
export function outletsAt({ outlets }: Device, connectorId: unknown): Outlet[] {
  return outlets.filter((outlet) => outlet.connectorId === (integer(connectorId) || outlet.connectorId));
}

export async function whenAllIdle({ outlets }: Device): Promise<void> {
  while (outlets.some(({ transaction }) => transaction)) await Promise.all(outlets.map((one) => one.whenIdle()));
}

/** Ends every charge, disconnects, and boots on a new socket. */
export async function restart(device: Device): Promise<void> {
  if (device.quirks.includes("forgetsChargeOnRestart")) for (const one of device.outlets) one.forgetCharge();
  await Promise.all(device.outlets.map((one) => one.advance("restart")));
  device.link.disconnect();
  await device.boot();
}
