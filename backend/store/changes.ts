import { EventEmitter } from "node:events";

/**
 * Something that was stored has changed. It carries no data: a listener reads what it may see.
 * An `audience` lists the addresses that are told of it, beside the operators.
 */
export type Change =
  | { type: "session"; id: string; audience: (string | null)[] }
  | { type: "admission"; id: string; audience: (string | null)[] }
  | { type: "bulkRun"; id: string; audience: (string | null)[] }
  | { type: "vehicle"; id: string; audience: (string | null)[] }
  /** By the id of its vehicle. */
  | { type: "plan"; id: string; audience: (string | null)[] }
  | { type: "schedule"; id: string; audience: (string | null)[] }
  | { type: "location"; id: string; audience: (string | null)[] }
  | { type: "station"; id: string }
  | { type: "webhook"; id: string; audience: (string | null)[] }
  /** By the id of its station, and only while somebody reads that log: which `messageLogWatch` tells every node. */
  | { type: "messageLog" | "messageLogWatch"; id: string }
  | { type: "health"; id: string }
  /** By its key. Everyone is told, but not whose override has changed. */
  | { type: "flag"; id: string }
  /** An entry of the audit log. */
  | { type: "audit"; id: string; audience: (string | null)[] }
  /** By the id of its station. */
  | { type: "orphan"; id: string }
  /** The contract has announced something, or the queue of calls to it or the gas for them has changed. */
  | { type: "chain"; id: "ledger" | "relayer" }
  | { type: "account"; address: string }
  | { type: "relay"; id: string };

const TYPES: Record<Change["type"], true> = {
  session: true,
  admission: true,
  bulkRun: true,
  vehicle: true,
  plan: true,
  schedule: true,
  location: true,
  station: true,
  webhook: true,
  messageLog: true,
  messageLogWatch: true,
  health: true,
  flag: true,
  audit: true,
  orphan: true,
  chain: true,
  account: true,
  relay: true,
};
export const CHANGE_TYPES = Object.keys(TYPES) as Change["type"][];

export interface Changes {
  publish(change: Change): void;
  /** Another node's changes may have gone untold, so anything may have changed. */
  announceGap(): void;
  /** Returns the function that ends the subscription. */
  subscribe(listener: (change: Change) => void, onGap?: () => void): () => void;
}

export function createChanges(): Changes {
  const emitter = new EventEmitter<{ change: [Change]; gap: [] }>().setMaxListeners(0);
  return {
    publish: (change) => void emitter.emit("change", change),
    announceGap: () => void emitter.emit("gap"),
    subscribe: (listener, onGap = () => {}) => {
      emitter.on("change", listener).on("gap", onGap);
      return () => void emitter.off("change", listener).off("gap", onGap);
    },
  };
}
