import type { StationLogin } from "../ocpp/login.ts";
import type { Db } from "../store/schema.ts";
import { hasLiveSession } from "../store/sessions/sessions.ts";
import { writeRoutine } from "../store/stations/routine-write.ts";
import { findStation, type Station, updateStation } from "../store/stations/stations.ts";
import type { StationsContext } from "./context.ts";
import { loginOf } from "./settings.ts";

/** A charger that tries again and again is written down no more often. */
const REPEAT_GAP_MS = 10_000;

export interface RefusedLogin {
  atMs: number;
  reason: string;
  address: string | null;
}

export async function findLogin(db: Db, id: string): Promise<StationLogin | undefined> {
  const station = await findStation(db, id);
  if (!station) return undefined;
  const isKnown = station.ocppVersion !== null && !station.isPending;
  return { ...loginOf(station), isKnown, isIdle: !(await hasLiveSession(db, id)) };
}

export function refusedLoginOf({ refusedLogin }: Station): RefusedLogin | null {
  return refusedLogin === null ? null : JSON.parse(refusedLogin);
}

export async function noteRefusedLogin(
  { store, clock, changes }: StationsContext,
  id: string,
  reason: string,
  address: string | undefined,
): Promise<void> {
  const station = await findStation(store.db, id);
  const last = station && refusedLoginOf(station);
  const atMs = clock.nowMs();
  if (!station || (last?.reason === reason && atMs - last.atMs < REPEAT_GAP_MS)) return;
  const refused: RefusedLogin = { atMs, reason, address: address?.slice(0, 100) ?? null };
  await writeRoutine(store, id, ({ db }) => updateStation(db, id, { refusedLogin: JSON.stringify(refused) }));
  changes.publish({ type: "station", id });
}
