import { useSyncExternalStore } from "react";

/** A value that components can watch. */
export interface Watched<Value> {
  get(): Value;
  set(value: Value): void;
  use(): Value;
}

export function watched<Value>(initial: Value): Watched<Value> {
  let current = initial;
  const listeners = new Set<() => void>();
  const get = (): Value => current;
  const subscribe = (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  };
  return {
    get,
    set: (value) => {
      current = value;
      for (const listener of listeners) listener();
    },
    use: function useWatched() {
      return useSyncExternalStore(subscribe, get);
    },
  };
}

/** A value that this browser keeps, and that its tabs share. Where storage is forbidden, it lasts for the visit. */
export function stored<Value>(name: string, fallback: Value): Watched<Value> {
  const key = `chargecoin.${name}`;
  const read = (): Value => attempt(() => JSON.parse(localStorage.getItem(key) ?? "null")) ?? fallback;
  const value = watched(read());
  // Another tab has written it. Writing it back could undo that tab's next change. A null key means that all was cleared.
  addEventListener("storage", (event) => (event.key === key || event.key === null) && value.set(read()));
  function set(next: Value): void {
    attempt(() => localStorage.setItem(key, JSON.stringify(next)));
    value.set(next);
  }
  return { ...value, set };
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
