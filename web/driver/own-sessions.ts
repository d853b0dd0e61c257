import { stored } from "../api/stored.ts";

const KEPT = 20;

/** The sessions that were paid from this browser, newest first. Their tokens stand in for a sign-in. */
export const ownSessions = stored<{ id: string; token: string }[]>("sessions", []);

export function keepSession({ id, token }: { id: string; token: string }): void {
  ownSessions.set([{ id, token }, ...ownSessions.get()].slice(0, KEPT));
}

export function useSessionToken(id: string): string | undefined {
  return ownSessions.use().find((own) => own.id === id)?.token;
}
