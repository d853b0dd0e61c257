import type { Query } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import type { ChangeNotice } from "../../backend/api/routes/events.ts";
import { followRoute } from "../../backend/sdk/follow.ts";
import { client, queryClient } from "./client.ts";
import { stored, watched } from "./stored.ts";
import { isVisible, untilVisible, useListeningSince } from "./visibility.ts";

/** Every change of a type, or those of one thing. */
export type Topic = ChangeNotice["type"] | ChangeNotice;

declare module "@tanstack/react-query" {
  interface Register {
    queryMeta: { live?: Topic[]; isConstant?: boolean; decidesAccess?: boolean };
  }
}

type Selector = (query: Query) => boolean;

/** However busy the network is, a page reads no more than this many replies a second. */
const READS_PER_SECOND = 4;
const MIN_GAP_MS = 500;
/** A proxy can hold a stream back. The page then loads without it. */
const STREAM_WAIT_MS = 2000;

/** False until the first stream is open. Reads wait for it, as anything read sooner would have to be read again. */
export const canRead = watched(false);

/** Set at each sign-in and sign-out. Every tab then opens a new stream, as a stream carries one caller's notices. */
export const signInChangedAtMs = stored("signInChangedAtMs", 0);

/** Reads again what the page shows, or the selected part of it. Resolves with the number of reads. */
export async function refresh(predicate?: Selector): Promise<number> {
  const shown = queryClient.getQueryCache().findAll({ predicate, type: "active" });
  // A read that is under way may have begun before the change.
  await untilRead(shown);
  const first = shown.filter(({ meta }) => meta?.decidesAccess);
  await queryClient.invalidateQueries({ predicate: (query) => first.includes(query) });
  // If someone else is signed in now, the page goes before it can ask for what they may not see.
  await new Promise((resolve) => setTimeout(resolve));
  await queryClient.invalidateQueries({ predicate: (query) => shown.includes(query) && !first.includes(query) });
  return shown.length;
}

/** Makes a change during which a read would be refused. */
export async function withoutReads(change: () => Promise<void>): Promise<void> {
  canRead.set(false);
  try {
    await untilRead(queryClient.getQueryCache().getAll());
    await change();
  } finally {
    setTimeout(() => canRead.set(true));
  }
}

function untilRead(queries: Query[]): Promise<unknown> {
  return Promise.allSettled(queries.map(({ promise }) => promise));
}

function affectedBy(notices: ChangeNotice[]): Selector {
  const matches = (topic: Topic, { type, id }: ChangeNotice): boolean =>
    typeof topic === "string" ? topic === type : topic.type === type && (!id || !topic.id || topic.id === id);
  return ({ meta }) => Boolean(meta?.live?.some((topic) => notices.some((notice) => matches(topic, notice))));
}

/** The selectors that wait for the next round of reads. */
const queued: Selector[] = [];
let isDraining = false;

/** Like `refresh`, but at a limited rate, and only once the tab is visible. */
async function refreshSoon(selector: Selector): Promise<void> {
  queued.push(selector);
  if (isDraining) return;
  isDraining = true;
  while (queued.length > 0) {
    if (document.hidden) await untilVisible();
    const selectors = queued.splice(0);
    const reads = await refresh((query) => selectors.some((selects) => selects(query)));
    await new Promise((resolve) => setTimeout(resolve, Math.max(MIN_GAP_MS, (reads * 1000) / READS_PER_SECOND)));
  }
  isDraining = false;
}

/** Holds the tab's one event stream, and says whether it has broken. */
export function useEventStream(isNeeded: boolean): { isBroken: boolean } {
  const sinceMs = useListeningSince();
  const signIn = signInChangedAtMs.use();
  const streamKey = isNeeded && sinceMs !== null && `${sinceMs} ${signIn}`;
  const [isBroken, setBroken] = useState(false);
  useEffect(() => {
    if (!isNeeded) canRead.set(true);
    // A tab that is opened in the background has no stream, and must load all the same.
    setTimeout(() => canRead.set(true), STREAM_WAIT_MS);
    if (!streamKey) return;
    const stop = new AbortController();
    listen(stop.signal, setBroken).catch(() => setBroken(true));
    return () => stop.abort();
  }, [isNeeded, streamKey]);
  return { isBroken: isBroken && isNeeded };
}

async function listen(signal: AbortSignal, setBroken: (isBroken: boolean) => void): Promise<void> {
  let hasBroken = false;
  function onLink(isUp: boolean): void {
    setBroken(!isUp);
    // No notice is replayed. After an outage even a constant may differ, as the server may have been set up anew.
    if (isUp) void refreshSoon(({ meta, state }) => hasBroken || !meta?.isConstant || state.error !== null);
    else hasBroken = true;
    canRead.set(true);
  }
  // With the SDK's few retries, a stream that is refused again and again counts as broken, and the person is told.
  const stream = followRoute({ ...client, maxRetries: undefined }, "GET /api/events", { signal, onLink });
  for await (const notices of stream) if (notices.length > 0) void refreshSoon(affectedBy(notices));
}

/** The event stream covers only a signed-in driver's sessions. The holder of a session's token listens here. */
export function useSessionStream(id: string, token: string | undefined): void {
  const isShown = isVisible.use();
  useEffect(() => {
    if (!isShown || !token) return;
    const stop = new AbortController();
    const reread = (): void => void refreshSoon(affectedBy([{ type: "session", id }]));
    async function follow(): Promise<void> {
      const route = "GET /api/customer/sessions/{id}";
      for await (const _ of followRoute({ ...client, token }, route, { signal: stop.signal }, { params: { id } }))
        reread();
    }
    // If it is refused, reading the session again shows why.
    follow().catch(reread);
    return () => stop.abort();
  }, [isShown, id, token]);
}
