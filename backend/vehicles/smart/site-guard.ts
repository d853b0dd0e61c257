import type { Job } from "../../store/database.ts";
import { guards } from "../../store/guards.ts";
import { findSitePlanner, saveSitePlanner } from "../../store/vehicles/site-planners.ts";
import type { SiteContext } from "./context.ts";

/*
 * The leading node plans, but one that has just lost the lead may not know it yet. Two nodes must not both give a site's
 * free power away. So a review takes the site over before it reads, and stores a plan only while the site is still its.
 */

export class SiteTakenOver extends Error {
  constructor() {
    super("another node has taken over the planning of this site");
  }
}

export async function takeOverSite({ store, site, nodeId }: SiteContext): Promise<void> {
  if (site.limitW === Infinity || (await findSitePlanner(store.db, site.id)) === nodeId) return;
  await store.write(({ db }) => saveSitePlanner(db, site.id, nodeId), { guard: guards.site(site.id) });
}

export function writeForSite({ store, site, nodeId }: SiteContext, job: Job<void>): Promise<void> {
  const checked: Job<void> = async (tx) => {
    if (site.limitW < Infinity && (await findSitePlanner(tx.db, site.id)) !== nodeId) throw new SiteTakenOver();
    await job(tx);
  };
  return store.write(checked, { guard: guards.site(site.id) });
}
