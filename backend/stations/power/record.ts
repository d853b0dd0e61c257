import type { Supply } from "../../domain/power/profile.ts";
import { findPowerLimits } from "../../sessions/chargers/power-limits.ts";
import { advance } from "../../sessions/lifecycle/advance.ts";
import { changeSession } from "../../sessions/lifecycle/save.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import {
  findMeteredSessionIds,
  replaceProfiles,
  type StoredProfile,
  saveSupply,
} from "../../store/stations/charging-profiles.ts";
import type { Target } from "../commands/command.ts";
import { findProfilesInForce } from "./in-force.ts";

/** Stores a change of the charger's profiles. Each session keeps the pauses that it has had, and plans its cut-off again. */
export function recordProfiles(
  target: Target,
  edit: (stored: StoredProfile[]) => StoredProfile[],
  supply?: Supply,
): Promise<void> {
  const { store, clock, changes, station } = target;
  return store.write(async (tx) => {
    const nowMs = clock.nowMs();
    const sessions = [];
    for (const id of await findMeteredSessionIds(tx.db, station.id)) {
      const session = await findSession(tx.db, id);
      if (!session) continue;
      const pauses = (await findPowerLimits(tx.db, session)).pauses
        .filter(({ fromMs }) => fromMs < nowMs)
        .map(({ fromMs, toMs }) => ({ fromMs, toMs: Math.min(toMs, nowMs) }));
      const control = { ...session.control, limits: { changedAtMs: nowMs, pauses } };
      sessions.push(await changeSession(target, tx, session, { control }));
    }
    await replaceProfiles(tx.db, station.id, edit(await findProfilesInForce(tx.db, station.id)));
    if (supply) await saveSupply(tx.db, station.id, supply);
    for (const session of sessions) await advance(target, tx, session);
    tx.afterCommit(() => changes.publish({ type: "station", id: station.id }));
  });
}
