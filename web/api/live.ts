import type { Query } from "@tanstack/react-query";
import { useEffect, useState, useSyncExternalStore } from "react";
import type { ChangeNotice } from "../../backend/api/routes/events.ts";
import { followRoute } from "../../backend/sdk/follow.ts";
import { client, queryClient } from "./client.ts";
import type { Topic } from "./use-api.ts";

/** However busy the network is, a page reads no more than this many replies a second. */
const READS_PER_SECOND = 4;
const MIN_GAP_MS = 500;

/** Reads again what the notices concern, or everything. Resolves with the number of reads. */
export async function refresh(notices?: ChangeNotice[]): Promise<number> {
  const predicate = (query: Query): boolean => !notices || notices.some((notice) => concerns(notice, query));
  const shown = queryClient.getQueryCache().findAll({ predicate, type: "active" });
  // A read that is under way may have begun before the change.
  await Promise.allSettled(shown.map(({ promise }) => promise));
  await queryClient.invalidateQueries({ predicate });
  return shown.length;
}

function concerns({ type, id }: ChangeNotice, { meta }: Query): boolean {
  return ((meta?.live ?? []) as Topic[]).some((topic) =>
    typeof topic === "string" ? topic === type : topic.type === type && (!id || !topic.id || topic.id === id),
  );
}

/** A browser allows few connections to one server, so a hidden tab holds no stream. */
export function useIsVisible(): boolean {
  return useSyncExternalStore(onVisibilityChange, () => !document.hidden);
}

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener("visibilitychange", listener);
  return () => document.removeEventListener("visibilitychange", listener);
}

/**
 * Holds the one event stream, and says whether it has broken.
 * @param listener Who is signed in, as the stream carries only what they may hear. Undefined for no stream.
 */
export function useEventStream(listener: string | undefined): { isBroken: boolean } {
  const isVisible = useIsVisible();
  const [isBroken, setBroken] = useState(false);
  useEffect(() => {
    if (!isVisible || listener === undefined) return;
    const stop = new AbortController();
    const onLink = (isUp: boolean): void => {
      setBroken(!isUp);
      if (isUp) void refresh();
    };
    hear(followRoute(client, "GET /api/events", { signal: stop.signal, onLink })).catch(() => setBroken(true));
    return () => stop.abort();
  }, [isVisible, listener]);
  return { isBroken: isBroken && listener !== undefined };
}

/** The event stream tells only those who are signed in of their sessions. The bearer of a session's token listens here. */
export function useSessionStream(id: string, token: string | undefined): void {
  const isVisible = useIsVisible();
  useEffect(() => {
    if (!isVisible || !token) return;
    const stop = new AbortController();
    async function* notices(): AsyncGenerator<ChangeNotice[]> {
      const changes = followRoute(
        { ...client, token },
        "GET /api/customer/sessions/{id}",
        { signal: stop.signal },
        { params: { id } },
      );
      for await (const _ of changes) yield [{ type: "session", id }];
    }
    // If it is refused, reading the session again shows why.
    hear(notices()).catch(() => refresh([{ type: "session", id }]));
    return () => stop.abort();
  }, [isVisible, id, token]);
}

async function hear(stream: AsyncIterable<ChangeNotice[]>): Promise<void> {
  const waiting: ChangeNotice[] = [];
  let isDraining = false;
  async function drain(): Promise<void> {
    isDraining = true;
    while (waiting.length > 0) {
      const reads = await refresh(waiting.splice(0));
      await new Promise((resolve) => setTimeout(resolve, Math.max(MIN_GAP_MS, (reads * 1000) / READS_PER_SECOND)));
    }
    isDraining = false;
  }
  for await (const notices of stream) {
    waiting.push(...notices);
    if (!isDraining) void drain();
  }
}
