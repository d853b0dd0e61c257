import type { Logger } from "pino";
import type { Clock } from "../../domain/time/clock.ts";
import { maskFrame } from "../../ocpp/mask-frame.ts";
import { startLoop } from "../../platform/loop.ts";
import type { Changes } from "../../store/changes.ts";
import { insertLogEntries, type NewLogEntry, pruneLog, trimLog } from "../../store/stations/message-log.ts";
import type { Store } from "../../store/store.ts";
import { type Captured, createCapture } from "./capture.ts";

const FLUSH_EVERY_MS = 1000;
/** Three heartbeats of a live stream, each of which renews it. */
const WATCH_MS = 60_000;
const MAX_ENTRY_LENGTH = 16_384;
const KIB = 1024;
/** For each station. Routine entries have room of their own, so that they push out no others. */
const KEPT = { routine: { rows: 200, bytes: 128 * KIB }, other: { rows: 1000, bytes: 512 * KIB } };
/** A station's log is trimmed after about this much, with each row counting as at least half a KiB. */
const TRIM_AFTER_BYTES = 48 * KIB;
const MAX_AGE_MS = 14 * 86_400_000;
const PRUNE_EVERY_MS = 600_000;

/** Every frame between chargers and this node, masked and written in batches. Under a flood it leaves some out. */
export function createMessageLog({ store, clock, logger }: { store: Store; clock: Clock; logger: Logger }) {
  const watchedUntilMs = new Map<string, number>();
  const untrimmedBytes = new Map<string, number>();
  const { tap, take } = createCapture(
    () => clock.nowMs(),
    (stationId) => watchedUntilMs.has(stationId),
  );
  let prunedAtMs = clock.nowMs();

  function needsTrim({ stationId, bytes }: NewLogEntry): boolean {
    // How much was written before this process began is unknown. With 0, frequent restarts would prevent any trim.
    const before = untrimmedBytes.get(stationId) ?? Math.floor(Math.random() * TRIM_AFTER_BYTES);
    const after = before + Math.max(bytes, KIB / 2);
    untrimmedBytes.set(stationId, after < TRIM_AFTER_BYTES ? after : 0);
    return after >= TRIM_AFTER_BYTES;
  }

  async function flush(changes: Changes): Promise<void> {
    const entries = take().map(toEntry);
    if (entries.length === 0) return;
    const grown = new Set(entries.filter(needsTrim).map(({ stationId }) => stationId));
    await store.write(
      async ({ db }) => {
        await insertLogEntries(db, entries);
        for (const stationId of grown) await trimLog(db, stationId, KEPT);
      },
      { canWait: true },
    );
    for (const id of new Set(entries.map(({ stationId }) => stationId)))
      if (watchedUntilMs.has(id)) changes.publish({ type: "messageLog", id });
  }

  return {
    tap,
    /** Starts writing. Returns the function that writes what is left, and ends it. */
    start(changes: Changes): () => Promise<void> {
      const unsubscribe = changes.subscribe((change) => {
        if (change.type === "messageLogWatch") watchedUntilMs.set(change.id, performance.now() + WATCH_MS);
      });
      async function step(): Promise<boolean> {
        for (const [id, untilMs] of watchedUntilMs) if (untilMs < performance.now()) watchedUntilMs.delete(id);
        await flush(changes);
        const nowMs = clock.nowMs();
        const isPruneDue = nowMs - prunedAtMs >= PRUNE_EVERY_MS;
        if (isPruneDue && !(await store.write(({ db }) => pruneLog(db, nowMs - MAX_AGE_MS), { canWait: true })))
          prunedAtMs = nowMs;
        return false;
      }
      const loop = startLoop({ name: "the message log", intervalMs: FLUSH_EVERY_MS, logger, step });
      return () => loop.run().then(loop.stop).then(unsubscribe);
    },
  };
}

function toEntry(captured: Captured): NewLogEntry {
  const { stationId, atMs, isFromCharger, kind, exchange, raw, length, skippedBefore } = captured;
  const { action, isRoutine, maskedValues } = exchange;
  const masked = raw === undefined ? `[${length} characters, not kept]` : maskFrame(raw, action, maskedValues);
  const text = (
    masked.length > MAX_ENTRY_LENGTH ? `${masked.slice(0, MAX_ENTRY_LENGTH)}… [cut]` : masked
  ).toWellFormed();
  return {
    stationId,
    atMs,
    text,
    skippedBefore,
    action: action?.toWellFormed() ?? null,
    direction: isFromCharger ? "in" : "out",
    kind: kind === "unreadable" || kind === "otherType" ? "other" : kind,
    isRoutine: isRoutine && kind !== "error" ? 1 : 0,
    bytes: Buffer.byteLength(text),
  };
}
