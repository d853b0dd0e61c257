import { randomUUID } from "node:crypto";
import { NOT_PREPARED } from "../../ocpp/cut-off.ts";
import type { Chargers } from "../../ocpp/events.ts";
import type { Bus } from "./bus.ts";

export type Commands = Omit<Chargers, "isOnline">;
type Method = keyof Commands;
type Command = (stationId: string, ...args: unknown[]) => Promise<unknown>;

/**
 * What each command resolves with when it may have reached the charger and no outcome came back.
 * A row here is all that a new command needs, if it takes the station's id first and its values survive JSON.
 */
const UNANSWERED: { [Name in Method]: Awaited<ReturnType<Commands[Name]>> } = {
  start: "noAnswer",
  stop: "noAnswer",
  call: { kind: "noAnswer" },
  prepareCutOff: NOT_PREPARED,
};

/** A call may wait half a minute for its turn, and as long for its answer. */
const TIMEOUT_MS = 65_000;
const CHECK_EVERY_MS = 250;

export interface ForwardOptions {
  bus: Bus;
  nodeId: string;
  local: Chargers;
  holderOf(stationId: string): string | undefined;
}

/** Runs each command on the node that holds the charger, and serves the other nodes' commands. */
export function forwardCommands({ bus, nodeId, local, holderOf }: ForwardOptions): Commands {
  const waiting = new Map<string, (result: unknown) => void>();
  const runHere = (method: Method, args: unknown[]): Promise<unknown> => Reflect.apply(local[method], local, args);

  bus.on("outcome", ({ id, result }) => waiting.get(id)?.(result));
  bus.on("command", async ({ id, from, method, args }) => {
    // A newer release may ask for what this one does not know.
    const isKnown = Object.hasOwn(UNANSWERED, method);
    const result = isKnown ? await runHere(method as Method, args).catch(() => undefined) : undefined;
    await bus.send("outcome", { id, result }, from);
  });

  async function run(method: Method, stationId: string, rest: unknown[]): Promise<unknown> {
    // JSON would turn an argument that was left out into null.
    const args = [stationId, ...rest.slice(0, rest.findLastIndex((value) => value !== undefined) + 1)];
    const holder = local.isOnline(stationId) ? undefined : holderOf(stationId);
    if (!holder) return runHere(method, args);

    const id = randomUUID();
    const { promise: outcome, resolve } = Promise.withResolvers<unknown>();
    const deadlineMs = performance.now() + TIMEOUT_MS;
    const watch = setInterval(() => {
      const cannotArrive = !bus.isConnected() || holderOf(stationId) !== holder || performance.now() > deadlineMs;
      if (cannotArrive) resolve(undefined);
    }, CHECK_EVERY_MS).unref();
    waiting.set(id, resolve);
    try {
      const mayBeReceived = await bus.send("command", { id, from: nodeId, method, args }, holder);
      // If nobody received it, running it here gives the result for an offline charger.
      return mayBeReceived ? ((await outcome) ?? UNANSWERED[method]) : await runHere(method, args);
    } finally {
      clearInterval(watch);
      waiting.delete(id);
    }
  }

  const commands = (Object.keys(UNANSWERED) as Method[]).map((method): [Method, Command] => [
    method,
    (stationId, ...rest) => run(method, stationId, rest),
  ]);
  return Object.fromEntries(commands) as Commands;
}
