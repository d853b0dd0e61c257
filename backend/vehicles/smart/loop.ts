import { errorSummary } from "../../platform/error-summary.ts";
import { type Loop, startLoop } from "../../platform/loop.ts";
import type { CommandContext } from "../../stations/commands/command.ts";
import type { Change } from "../../store/changes.ts";
import type { Db } from "../../store/schema.ts";
import { findLimitedStations } from "../../store/stations/locations.ts";
import { findPlannedStationIds } from "../../store/vehicles/plans.ts";
import type { VehiclesContext } from "../context.ts";
import { fireDueSchedules } from "../schedules/fire.ts";
import type { PlanningContext, Site } from "./context.ts";
import { type Review, reviewSite } from "./review.ts";

const RETRY_MS = 10_000;

interface WatchedSite extends Review {
  site: Site;
  isStale: boolean;
  /** The ids that changed during its review. They may include sessions that this review finds for the first time. */
  changedIds: Set<string>;
  reviewing?: Promise<void>;
}

/**
 * Fires schedules, and keeps every site's plans up to date. It runs on the leading node, which begins by reviewing all
 * sites. Each is reviewed separately, so that a slow charger delays no other site.
 */
export function startPlanning(
  services: CommandContext & VehiclesContext,
  intervalMs: number,
  isLeader: () => boolean,
): Omit<Loop, "wake"> {
  const context: PlanningContext = {
    ...services,
    meterings: new Map(),
    rejectedHolds: new Map(),
    endpointPolls: new Map(),
  };
  const { store, clock, changes, logger } = context;
  const sites = new Map<string, WatchedSite>();
  const byWatchedId = new Map<string, WatchedSite>();
  const inReview = new Set<WatchedSite>();
  let mustListSites = true;

  function invalidateAll(): void {
    mustListSites = true;
    context.meterings.clear();
    for (const watched of sites.values()) watched.isStale = true;
  }

  function onChange(change: Change): void {
    if (change.type === "flag") invalidateAll();
    else if (change.type === "vehicle" || change.type === "location") mustListSites = true;
    else if (change.type !== "session" && change.type !== "station") return;
    context.meterings.delete(change.id);
    for (const { changedIds } of inReview) changedIds.add(change.id);
    const watched = byWatchedId.get(change.id);
    if (watched) watched.isStale = true;
    // Readings wait for the next step, so that one review covers many.
    if (change.type !== "session" && (watched || mustListSites)) loop.wake();
  }

  async function listSites(): Promise<void> {
    mustListSites = false;
    const found = await findSites(store.db).catch((error: unknown) => {
      mustListSites = true;
      throw error;
    });
    for (const [id, watched] of sites) {
      if (found.has(id)) continue;
      // Removed at a later step. Otherwise its running review would go on enforcing a limit that no longer exists.
      if (watched.reviewing) mustListSites = true;
      else sites.delete(id);
    }
    for (const [id, site] of found) {
      const watched = sites.get(id);
      if (!watched) sites.set(id, { site, isStale: true, watchedIds: [], dueAtMs: 0, changedIds: new Set() });
      else if (JSON.stringify(watched.site) !== JSON.stringify(site)) Object.assign(watched, { site, isStale: true });
    }
    byWatchedId.clear();
    for (const watched of sites.values()) watch(watched);
  }

  function watch(watched: WatchedSite): void {
    for (const id of [...watched.site.stationIds, ...watched.watchedIds]) byWatchedId.set(id, watched);
  }

  async function review(watched: WatchedSite): Promise<void> {
    watched.isStale = false;
    inReview.add(watched);
    const before = watched.watchedIds;
    try {
      Object.assign(watched, await reviewSite(context, watched.site));
    } catch (error) {
      logger.error({ siteId: watched.site.id, cause: errorSummary(error) }, "a site could not be planned");
      watched.dueAtMs = clock.nowMs() + RETRY_MS;
    }
    for (const id of before) if (byWatchedId.get(id) === watched) byWatchedId.delete(id);
    watch(watched);
    watched.isStale ||= watched.watchedIds.some((id) => watched.changedIds.has(id));
    watched.changedIds.clear();
    inReview.delete(watched);
    watched.reviewing = undefined;
  }

  async function step(): Promise<boolean> {
    if (!isLeader()) {
      invalidateAll();
      return false;
    }
    const hasMore = await fireDueSchedules(context);
    if (mustListSites) await listSites();
    for (const watched of sites.values()) {
      if (watched.isStale || watched.dueAtMs <= clock.nowMs()) watched.reviewing ??= review(watched);
    }
    return hasMore;
  }

  const reviews = (): Promise<unknown> => Promise.all([...inReview].map(({ reviewing }) => reviewing));
  const loop = startLoop({ name: "the charging planner", intervalMs, logger, step });
  const unsubscribe = changes.subscribe(onChange, invalidateAll);
  return {
    failure: loop.failure,
    run: async () => void (await reviews().then(loop.run).then(reviews)),
    stop: async () => {
      unsubscribe();
      await loop.stop().then(reviews);
      await Promise.all(context.endpointPolls.values());
    },
  };
}

async function findSites(db: Db): Promise<Map<string, Site>> {
  const sites = new Map<string, Site>();
  const limited = await findLimitedStations(db);
  for (const { locationId: id, limitW, stationId } of limited) {
    sites.set(id, { id, limitW, stationIds: [...(sites.get(id)?.stationIds ?? []), stationId] });
  }
  const shared = new Set(limited.map(({ stationId }) => stationId));
  for (const stationId of await findPlannedStationIds(db)) {
    const id = `station ${stationId}`;
    if (!shared.has(stationId)) sites.set(id, { id, limitW: Infinity, stationIds: [stationId] });
  }
  return sites;
}
