import { stored, watched } from "./stored.ts";

/** A hidden tab keeps its event stream for this long, so that a quick return has nothing to read again. */
const KEEP_STREAM_MS = 30_000;
/** Only the tabs that were shown last do so, as a browser allows six connections to one server. */
const MAX_RECENT_TABS = 3;

const tabId = Math.random();
const recentTabs = stored<number[]>("recentTabs", []);
const listeningSinceMs = watched<number | null>(null);
let keepUntilMs = 0;
let timer: number | undefined;

export const isVisible = watched(false);

function onVisibilityChange(): void {
  clearTimeout(timer);
  if (document.hidden) {
    keepUntilMs = Date.now() + KEEP_STREAM_MS;
    timer = window.setTimeout(() => listeningSinceMs.set(null), KEEP_STREAM_MS);
  } else {
    // A phone that slept has run no timer, and its connection may be dead.
    if (listeningSinceMs.get() === null || Date.now() > keepUntilMs) listeningSinceMs.set(Date.now());
    recentTabs.set([tabId, ...recentTabs.get().filter((id) => id !== tabId)].slice(0, MAX_RECENT_TABS));
  }
  isVisible.set(!document.hidden);
}

document.addEventListener("visibilitychange", onVisibilityChange);
onVisibilityChange();

/** Null while this tab should hold no event stream. A new value calls for a new stream. */
export function useListeningSince(): number | null {
  const [isShown, tabIds, sinceMs] = [isVisible.use(), recentTabs.use(), listeningSinceMs.use()];
  return isShown || tabIds.includes(tabId) ? sinceMs : null;
}

export async function untilVisible(): Promise<void> {
  while (document.hidden)
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
}
