import type { Logger } from "pino";
import { startLoop } from "../../platform/loop.ts";
import { findSocketsAfter, releaseSockets, type SocketRecord, saveSocketUpdate } from "../../store/stations/sockets.ts";
import type { Store } from "../../store/store.ts";
import type { Membership } from "./membership.ts";

export interface DirectoryOptions {
  store: Store;
  nodeId: string;
  members: Membership;
  logger: Logger;
  /** Ends this node's socket of a station. */
  drop(stationId: string): void;
  /** A charger has come to another node, or left one. */
  onMoved(stationId: string): void;
  onSaved(): void;
}

const READ_EVERY_MS = 1000;
/** Lets every node return after a restart of PostgreSQL, before its chargers count as gone. */
const ABSENCE_MS = 5000;
const UPDATES_PER_JOB = 2000;

/** This node's copy of who holds which charger. PostgreSQL has the truth, so it stays right without Redis. */
export async function startDirectory(options: DirectoryOptions) {
  const { store, nodeId, members, logger } = options;
  const holders = new Map<string, string>();
  /** The version of this node's claim to each of its chargers. Infinite until it is stored. */
  const claims = new Map<string, number>();
  const unsaved = new Map<string, { isConnected: boolean }>();
  const evictions = new Map<string, object>();
  const ownEvictions = new Set<number>();
  let absentSinceMs = new Map<string, number>();
  let readVersion = 0;
  let checkedAtMs = 0;

  async function save(): Promise<void> {
    const updates = [...unsaved.entries().take(UPDATES_PER_JOB)];
    const evicted = [...evictions.entries().take(UPDATES_PER_JOB)];
    if (updates.length + evicted.length === 0) return;
    const idsOf = (state: boolean): string[] =>
      updates.flatMap(([id, entry]) => (entry.isConnected === state ? id : []));
    const update = { connected: idsOf(true), disconnected: idsOf(false), evicted: evicted.map(([id]) => id) };
    const version = await store.write(({ db }) => saveSocketUpdate(db, nodeId, update));

    // What was recorded again meanwhile is still to be saved.
    for (const [id, entry] of updates) {
      if (unsaved.get(id) !== entry) continue;
      unsaved.delete(id);
      if (entry.isConnected) claims.set(id, version);
    }
    for (const [id, mark] of evicted) if (evictions.get(id) === mark) evictions.delete(id);
    if (evicted.length > 0) ownEvictions.add(version);
    options.onSaved();
  }

  function applyRecord({ stationId, nodeId: holder, version, evictedVersion }: SocketRecord): void {
    const isEvicted = evictedVersion !== null && evictedVersion > readVersion && !ownEvictions.has(evictedVersion);
    const isSuperseded = holder !== nodeId && version > (claims.get(stationId) ?? Infinity);
    if (isEvicted || isSuperseded) options.drop(stationId);

    const before = holders.get(stationId);
    if (holder === null || holder === nodeId) holders.delete(stationId);
    else holders.set(stationId, holder);
    if (holders.get(stationId) !== before) options.onMoved(stationId);
  }

  async function read(): Promise<void> {
    const records = await findSocketsAfter(store.db, readVersion);
    for (const record of records) applyRecord(record);
    readVersion = records.reduce((newest, { version }) => Math.max(newest, version), readVersion);
    ownEvictions.clear();
  }

  /** The leader frees the chargers of nodes that have gone. One that was only frozen then drops those sockets. */
  async function releaseAbsentNodes(): Promise<void> {
    const nowMs = performance.now();
    if (nowMs - checkedAtMs < READ_EVERY_MS / 2) return;
    // Only an absence that was watched throughout counts.
    if (nowMs - checkedAtMs > ABSENCE_MS) absentSinceMs.clear();
    checkedAtMs = nowMs;
    const live = members.liveNodes();
    const absent = members.isLeader() ? [...new Set(holders.values())].filter((id) => !live.includes(id)) : [];
    absentSinceMs = new Map(absent.map((id) => [id, absentSinceMs.get(id) ?? nowMs]));
    for (const [id, sinceMs] of absentSinceMs) {
      if (nowMs - sinceMs < ABSENCE_MS) continue;
      await store.write(({ db }) => releaseSockets(db, id));
      logger.warn({ nodeId: id }, "a node has gone: its chargers count as offline");
      options.onSaved();
    }
  }

  const step = async (): Promise<boolean> => {
    await save();
    await releaseAbsentNodes();
    await read();
    return unsaved.size >= UPDATES_PER_JOB || evictions.size > 0;
  };
  const loop = startLoop({ name: "the directory of chargers", intervalMs: READ_EVERY_MS, logger, step });
  await loop.run();

  return {
    ...loop,
    /** The other node that holds the station's charger, if one does. */
    holderOf: (stationId: string) => holders.get(stationId),
    /** Resolves once it is stored, or has failed to be and will be tried again. */
    record: (stationId: string, isConnected: boolean) => {
      if (isConnected) claims.set(stationId, Infinity);
      else claims.delete(stationId);
      unsaved.set(stationId, { isConnected });
      return loop.run();
    },
    /** Has every other node end the station's socket. */
    evict: (stationId: string) => {
      evictions.set(stationId, {});
      loop.wake();
    },
    stop: () => loop.run().then(loop.stop),
  };
}
