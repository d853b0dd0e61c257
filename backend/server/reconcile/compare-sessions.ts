import { isDeepStrictEqual } from "node:util";
import type { Hex } from "viem";
import type { ChainEvent, EventOf } from "../../contract/events.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { applyChainEvent, reopenSession } from "../../sessions/lifecycle/chain-events.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import type { Db } from "../../store/schema.ts";
import { findSessionByKey, readKeyedSessions, updateSession } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";

export interface Difference {
  subject: string;
  detail: string;
  /** Absent where replacing the view of the chain repairs it. */
  repair?(oracle: Oracle, tx: Tx): Promise<void>;
}

type Closing = EventOf<"SessionSettled" | "SessionReclaimed">;

/** Compares the stored sessions with the chain's events. What happened after `asOfMs` is ignored on both sides. */
export async function* compareSessions(
  db: Db,
  events: AsyncIterable<ChainEvent>,
  asOfMs: number,
): AsyncGenerator<Difference> {
  const open = new Map<Hex, EventOf<"SessionStarted">>();
  const closed = new Set<Hex>();
  for await (const event of events) {
    if (event.name === "SessionStarted") open.set(event.args.sessionId, event);
    if (event.name !== "SessionSettled" && event.name !== "SessionReclaimed") continue;
    const key = event.args.sessionId;
    const session = await findSessionByKey(db, key);
    const history = [open.get(key), event].filter((each) => each !== undefined);
    if (!session) yield repairedByReplay(key, "the chain has closed it, and the database lacks it", history);
    else if (!matchesEvent(session, event))
      yield repairedByReplay(key, `it is ${session.status}, with other figures than the chain's`, [event]);
    open.delete(key);
    closed.add(key);
  }

  for (const [key, start] of open) {
    const session = await findSessionByKey(db, key);
    const { prepayment } = start.args;
    if (!session || session.status === "authorizing")
      yield repairedByReplay(key, "its prepayment is in escrow, unknown to the database", [start]);
    else if (session.budget !== prepayment) {
      const repair = (_: Oracle, tx: Tx): Promise<void> => updateSession(tx.db, session.id, { budget: prepayment });
      yield { subject: `session ${key}`, detail: "its prepayment is another on the chain", repair };
    }
  }

  for await (const session of readKeyedSessions(db)) {
    const { key, bill, closedAtMs } = session;
    if (!key || !bill || closed.has(key) || (closedAtMs ?? 0) >= asOfMs) continue;
    const repair = (oracle: Oracle, tx: Tx): Promise<void> => reopenSession(oracle, tx, session);
    yield { subject: `session ${key}`, detail: `it is ${session.status}, and the chain has not closed it`, repair };
  }
}

function matchesEvent({ status, bill, cost, usage, owner, endTransactionHash }: Session, event: Closing): boolean {
  if (endTransactionHash !== event.transactionHash) return false;
  if (event.name === "SessionReclaimed")
    return status === "expired" && cost === 0n && bill?.refund === event.args.refund;
  const { args } = event;
  const isClosed = status === "settled" || (status === "cancelled" && cost === 0n);
  return (
    isClosed &&
    isDeepStrictEqual([bill, cost, usage, owner], [args.bill, args.bill.cost, args.usage, args.stationOwner])
  );
}

function repairedByReplay(key: Hex, detail: string, events: ChainEvent[]): Difference {
  async function repair(oracle: Oracle, tx: Tx): Promise<void> {
    for (const event of events) await applyChainEvent(oracle, tx, event);
  }
  return { subject: `session ${key}`, detail, repair };
}
