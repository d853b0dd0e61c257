import { EventEmitter } from "node:events";

type Wallet = string | null;

/**
 * Something that was stored has changed. It carries no data: a listener reads what it may see.
 * An `audience` lists the addresses that are notified of it, besides the operators. Its order gives their roles.
 */
export type Change =
  | { type: "session" | "schedule"; id: string; audience: [driver: Wallet, owner: Wallet] }
  | { type: "admission"; id: string; audience: [owner: Wallet, registrar: Wallet] }
  /** `id` is the vehicle's. */
  | { type: "vehicle" | "plan"; id: string; audience: [driver: Wallet] }
  | { type: "bulkRun" | "location"; id: string; audience: [owner: Wallet] }
  | { type: "webhook"; id: string; audience: [subscriber: Wallet] }
  | { type: "station"; id: string }
  /** `id` is the station's. Sent only while somebody reads that log, which `messageLogWatch` announces to every node. */
  | { type: "messageLog" | "messageLogWatch"; id: string }
  | { type: "health"; id: string }
  /** `id` is the flag's key. Everyone is notified, but does not learn whose override has changed. */
  | { type: "flag"; id: string }
  /** An entry of the audit log. */
  | { type: "audit"; id: string; audience: [actor: Wallet, owner: Wallet] }
  /** `id` is the station's. */
  | { type: "orphan"; id: string }
  /** The contract has emitted an event, or the queue of calls to it or the gas for them has changed. */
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
  /** Announces that another node's changes may have been missed, so anything may have changed. */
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
