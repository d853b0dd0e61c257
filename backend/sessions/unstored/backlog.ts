import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { contentOf } from "../../domain/metering/timeline.ts";
import { type Control, type Stop, withStop } from "../../domain/sessions/control.ts";
import type { Absence } from "../chargers/contacts.ts";

interface KeptMessage {
  kind: "message";
  message: ReceivedMessage;
  raw: string;
  /** Null if it belongs to no stored session. Absent until that has been worked out. */
  sessionId?: string | null;
}

type Kept = KeptMessage | { kind: "boot"; silence: Absence };

/** What this node holds in memory for one station, because the database would not take it. */
export interface Backlog {
  /** In order of receipt. None has been acknowledged. */
  kept: Kept[];
  /** By session id. */
  stops: Map<string, Stop>;
  /** Records of what was done to stop a charge. A later one replaces an earlier one of its name. */
  writes: Map<string, () => Promise<void>>;
  /** When the station's charges are next judged. */
  judgeAtMs: number;
  /** When the transactions that have no session may next be told to stop. */
  stopUnknownAtMs: number;
  /** Present while it is being written. */
  storing?: Promise<void>;
}

/** By station id. */
export type Backlogs = Map<string, Backlog>;

const MAX_KEPT = 200;

/** Makes one if the station has none. */
export function backlogOf(backlogs: Backlogs, stationId: string): Backlog {
  const backlog = backlogs.get(stationId) ?? {
    kept: [],
    stops: new Map(),
    writes: new Map(),
    judgeAtMs: 0,
    stopUnknownAtMs: 0,
  };
  backlogs.set(stationId, backlog);
  return backlog;
}

/** A session's control once a stop that could not be stored is added. The earlier of two stops counts. */
export function withKeptStop(control: Control, kept: Stop | undefined): Control {
  if (!kept) return control;
  const stop = control.stop && control.stop.askedAtMs < kept.askedAtMs ? control.stop : kept;
  return { ...withStop(control, kept.reason, kept.askedAtMs), stop };
}

export function keptMessages({ kept }: Backlog): KeptMessage[] {
  return kept.filter((each) => each.kind === "message");
}

/** Those that are known to be a session's. */
export function keptFor(backlog: Backlog | undefined, sessionId: string): ReceivedMessage[] {
  return (backlog ? keptMessages(backlog) : []).flatMap((kept) => (kept.sessionId === sessionId ? kept.message : []));
}

export function keep(backlog: Backlog, next: Kept): void {
  const { kept } = backlog;
  if (repeats(next, kept.at(-1))) return;
  kept.push(next);
  backlog.judgeAtMs = 0;
  // A bill needs an old reading least.
  if (kept.length > MAX_KEPT) kept.splice(Math.max(0, kept.findIndex(isPlainReading)), 1);
}

function repeats(next: Kept, last: Kept | undefined): boolean {
  if (next.kind === "boot") return last?.kind === "boot";
  return last?.kind === "message" && contentOf(last.message) === contentOf(next.message);
}

function isPlainReading(kept: Kept): boolean {
  return kept.kind === "message" && kept.message.kind === "update" && !kept.message.activity && !kept.message.sign;
}
