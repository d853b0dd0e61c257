import type { Address, Hex } from "viem";
import type { Bit } from "./bit.ts";

export interface ChainTables {
  outbox: {
    id: string;
    kind: string;
    args: string;
    sessionId: string | null;
    account: Address | null;
    status: "waiting" | "sent" | "done" | "failed";
    /** The soonest goes first. */
    urgentAtMs: number;
    createdAtMs: number;
    reverts: number;
    /** The transaction that carries it, in all its attempts. */
    batchId: string | null;
    transactionHash: Hex | null;
    error: string | null;
  };
  /** Every attempt that was signed. The attempts of one batch differ in their fees alone. */
  transactions: {
    hash: Hex;
    batchId: string;
    sender: Address;
    nonce: number;
    kind: string;
    raw: Hex;
    /** Real time, not business time. */
    signedAtMs: number;
    /** `mined` by its receipt, and `indexed` once its events are stored too. */
    status: "pending" | "mined" | "indexed" | "reverted" | "replaced";
    blockNumber: number | null;
  };
  /** This and the next four tables are a view of the chain. */
  blocks: { number: number; hash: Hex };
  events: {
    blockNumber: number;
    logIndex: number;
    blockTimeMs: number;
    transactionHash: Hex;
    name: string;
    /** The station, deposit or role whose state the event changes. */
    subject: string | null;
    args: string;
  };
  admissions: { key: Hex; owner: Address; ratedPowerW: number; tariffId: number; active: Bit; suspended: Bit };
  tariffs: { id: number; tariff: string };
  deposits: { driver: Address; deposit: string };
}
