import type { Supply } from "../../domain/power/profile.ts";
import { MAX_BACKLOG_MS } from "../../sessions/cards/agreement.ts";
import { withLimitsChanged } from "../../sessions/chargers/power-limits.ts";
import { advance } from "../../sessions/lifecycle/advance.ts";
import { changeSession } from "../../sessions/lifecycle/save.ts";
import { guards } from "../../store/guards.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import {
  findMeteredSessionIds,
  findProfiles,
  replaceProfiles,
  type StoredProfile,
  saveSupply,
} from "../../store/stations/charging-profiles.ts";
import { insertReplacedProfiles } from "../../store/stations/replaced-profiles.ts";
import type { Target } from "../commands/command.ts";
import { findProfilesInForce } from "./in-force.ts";

/** Stores a change of the charger's profiles. Each session keeps the pauses that it has had, and plans its cut-off again. */
export function recordProfiles(
  target: Target,
  edit: (stored: StoredProfile[]) => StoredProfile[],
  supply?: Supply,
): Promise<void> {
  const { store, clock, changes, station } = target;
  return store.write(
    async (tx) => {
      const nowMs = clock.nowMs();
      const replaced = { untilMs: nowMs, profiles: await findProfiles(tx.db, station.id) };
      const sessions = [];
      for (const id of await findMeteredSessionIds(tx.db, station.id)) {
        const session = await findSession(tx.db, id);
        if (!session) continue;
        const control = await withLimitsChanged(tx.db, session, replaced);
        sessions.push(await changeSession(target, tx, session, { control }));
      }
      const edited = edit(await findProfilesInForce(tx.db, station.id));
      await replaceProfiles(tx.db, station.id, edited);
      // A charge whose start is still in the charger's queue has no session yet that could keep its pauses.
      const [before, after] = [forAnySession(replaced.profiles), forAnySession(edited)];
      if (before.length > 0 && JSON.stringify(before) !== JSON.stringify(after))
        await insertReplacedProfiles(tx.db, station.id, { untilMs: nowMs, profiles: before }, nowMs - MAX_BACKLOG_MS);
      if (supply) await saveSupply(tx.db, station.id, supply);
      for (const session of sessions) await advance(target, tx, session);
      tx.afterCommit(() => changes.publish({ type: "station", id: station.id }));
    },
    { guard: guards.station(station.id) },
  );
}

function forAnySession(profiles: StoredProfile[]): StoredProfile[] {
  return profiles.filter(({ sessionId }) => sessionId === null);
}
