import type { Address } from "viem";
import { HOUR_MS } from "../../domain/time/units.ts";
import { findStaff } from "../../store/accounts/staff.ts";
import { findNotice, type NoticeKey, upsertNotice } from "../../store/notifications/push-notices.ts";
import { findSubscriptions, type PushSubscription } from "../../store/notifications/push-subscriptions.ts";
import type { Db } from "../../store/schema.ts";

/** A charger that comes and goes is reported at most this often. Later news of it waits. */
const QUIET_MS: Partial<Record<NoticeKey["kind"], number>> = {
  chargerOffline: HOUR_MS,
  chargerFaulted: HOUR_MS,
  planLate: HOUR_MS,
};

/** Who is told: these wallets and sessions, and this owner with their staff. */
export interface PushAudience {
  recipients?: (string | null)[];
  owner?: Address | null;
}

/** One for each browser, though it may follow both a session and its driver. */
export async function findListeners(db: Db, { kind }: NoticeKey, audience: PushAudience): Promise<PushSubscription[]> {
  const { recipients = [], owner = null } = audience;
  const staff = owner ? (await findStaff(db, owner)).filter(({ acceptedAtMs }) => acceptedAtMs !== null) : [];
  const all = [...recipients, owner, ...staff.map(({ address }) => address)].filter((one) => one !== null);
  const subscriptions = (await findSubscriptions(db, all)).filter(({ muted }) => !JSON.parse(muted).includes(kind));
  return [...new Map(subscriptions.map((subscription) => [subscription.endpoint, subscription])).values()];
}

/** Writes nothing unless someone listens. */
export async function queueNotice(db: Db, key: NoticeKey, audience: PushAudience, dueAtMs: number): Promise<void> {
  if ((await findListeners(db, key, audience)).length === 0) return;
  const sentAtMs = (await findNotice(db, key))?.sentAtMs ?? 0;
  await upsertNotice(db, key, Math.max(dueAtMs, sentAtMs + (QUIET_MS[key.kind] ?? 0)));
}

/** Nothing tells of a pause but the readings, so these notices look again for as long as the session runs. */
export async function watchSession(db: Db, subjectId: string, audience: PushAudience, nowMs: number): Promise<void> {
  for (const kind of ["chargeEnded", "idleFees"] as const) await queueNotice(db, { kind, subjectId }, audience, nowMs);
}
