import type { Generated } from "kysely";
import type { Address } from "viem";
import type { Card, Tap } from "../../domain/sessions/card.ts";
import type { CardLink } from "../../domain/sessions/card-link.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Bit } from "./bit.ts";

export interface SessionTables {
  sessions: Omit<
    Session,
    "stationName" | "budget" | "cost" | "unpaid" | "control" | "usage" | "bill" | "holdReasons" | "decision" | "needs"
  > & {
    budget: string;
    cost: string;
    unpaid: string;
    control: string;
    usage: string;
    /** Repeats the figure in `usage`, for sums and sorting. */
    energyWh: number;
    /** The stamp of its tally. Null unless the session is running, and has not changed since it was judged in full. */
    tally: string | null;
    bill: string | null;
    holdReasons: string;
    decision: string | null;
    needs: string | null;
  };
  /** Sums of the settled sessions: see `revenue.ts`. */
  revenue: {
    owner: Address;
    stationKey: string;
    spanMs: number;
    startMs: number;
    sessions: number;
    energyWh: number;
    chg: number;
    nanoChg: number;
    attoChg: number;
  };
  messages: {
    id: Generated<number>;
    stationId: string;
    sessionId: string | null;
    transactionId: string | null;
    kind: "start" | "update" | "stop";
    /** Of starts and stops only. */
    fingerprint: string | null;
    receivedAtMs: number;
    message: string;
    raw: string;
  };
  /** Every signed record that a session has shown. They outlive the messages. */
  meterRecords: { fingerprint: string; sessionId: string };
  cards: Omit<Card, "blocked"> & { blocked: Bit };
  taps: Tap;
  cardLinks: CardLink;
  /** What an owner, or their staff, tells the operator about a held session. */
  sessionComments: {
    id: Generated<number>;
    sessionId: string;
    author: Address;
    staffName: string | null;
    text: string;
    atMs: number;
  };
}
