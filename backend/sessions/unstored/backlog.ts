import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { contentOf } from "../../domain/metering/timeline.ts";
import { type Control, type Stop, withStop } from "../../domain/sessions/control.ts";
import type { Absence } from "../chargers/contacts.ts";

interface Kept {
  message: ReceivedMessage;
  raw: string;
  /** Present if it stands for a boot. */
  silence?: Absence;
  /** Null if it belongs to no stored session. Absent until that has been worked out. */
  sessionId?: string | null;
}

/** What this node holds in memory for one station, because the database would not take it. */
export interface Backlog {
  /** In order of receipt. None has been acknowledged. */
  messages: Kept[];
  /** By session id. */
  stops: Map<string, Stop>;
  /** When the station's charges are next judged. */
  judgeAtMs: number;
  /** When the transactions that have no session may next be told to stop. */
  stopUnknownAtMs: number;
  /** Present while it is being written. */
  storing?: Promise<void>;
}

/** By station id. */
export type Backlogs = Map<string, Backlog>;

const MAX_MESSAGES = 200;

/** Makes one if the station has none. */
export function backlogOf(backlogs: Backlogs, stationId: string): Backlog {
  const backlog = backlogs.get(stationId) ?? { messages: [], stops: new Map(), judgeAtMs: 0, stopUnknownAtMs: 0 };
  backlogs.set(stationId, backlog);
  return backlog;
}

/** A session's control once a stop that could not be stored is added. The earlier of two stops counts. */
export function withKeptStop(control: Control, kept: Stop | undefined): Control {
  if (!kept) return control;
  const stop = control.stop && control.stop.askedAtMs < kept.askedAtMs ? control.stop : kept;
  return { ...withStop(control, kept.reason, kept.askedAtMs), stop };
}

export function keepMessage(backlog: Backlog, kept: Kept): void {
  const last = backlog.messages.at(-1);
  if (last && contentOf(last.message) === contentOf(kept.message)) return;
  backlog.messages.push(kept);
  backlog.judgeAtMs = 0;
  if (backlog.messages.length <= MAX_MESSAGES) return;
  // A bill needs an old reading least.
  const oldestReading = backlog.messages.findIndex(
    ({ message: { kind, activity, sign } }) => kind === "update" && !activity && !sign,
  );
  backlog.messages.splice(Math.max(0, oldestReading), 1);
}
