import { ECDH } from "node:crypto";
import { isAddress } from "viem";
import { generateVAPIDKeys } from "web-push";
import type { PushKind } from "../../domain/access/push-kinds.ts";
import type { Clock } from "../../domain/time/clock.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import type { Outbound } from "../../platform/outbound/client.ts";
import { Problem } from "../../platform/problem.ts";
import { hashSecret } from "../../platform/secrets.ts";
import { getMeta, setMeta } from "../../store/meta.ts";
import {
  deleteSubscription,
  deleteWalletSubscriptions,
  findSubscriptions,
  type PushSubscription,
  saveSubscription,
} from "../../store/notifications/push-subscriptions.ts";
import type { Db } from "../../store/schema.ts";
import type { Store } from "../../store/store.ts";

/** As a browser's `PushSubscription` gives it, with the kinds that its user has turned off. */
export interface BrowserSubscription {
  endpoint: string;
  keys: { p256dh: string; auth: string };
  muted: PushKind[];
}

/** Beyond this many, a recipient's oldest is dropped: browsers leave without a word. */
export const MAX_BROWSERS = 10;
const AUTH_BYTES = 16;
const POINT_BYTES = 65;

/** Made when they are first needed, and kept in the database, so that every node and a restored backup has the same. */
export async function getPushKeys(store: Store): Promise<{ publicKey: string; privateKey: string }> {
  const stored = await getMeta(store.db, "pushKeys");
  if (stored) return stored;
  return store.write(async ({ db }) => {
    const keys = (await getMeta(db, "pushKeys")) ?? generateVAPIDKeys();
    await setMeta(db, "pushKeys", keys);
    return keys;
  });
}

/** Adds a browser, or changes what it wants. */
export async function subscribe(
  { clock, outbound }: { clock: Clock; outbound: Outbound },
  db: Db,
  recipient: string,
  { endpoint, keys, muted }: BrowserSubscription,
): Promise<PushSubscription> {
  try {
    outbound.check(endpoint);
  } catch (error) {
    throw new Problem("invalid", "invalidUrl", `This endpoint cannot be used: ${errorSummary(error)}.`);
  }
  if (!areUsable(keys))
    throw new Problem("invalid", "invalidRequest", "keys: must be those of a browser's subscription");
  const subscription = {
    ...keys,
    id: hashSecret(`${recipient} ${endpoint}`),
    recipient,
    endpoint,
    muted: JSON.stringify([...new Set(muted)]),
    savedAtMs: clock.nowMs(),
  };
  // A browser has one sign-in, so it follows one wallet.
  if (isAddress(recipient)) await deleteWalletSubscriptions(db, endpoint);
  const others = (await findSubscriptions(db, [recipient])).filter(({ id }) => id !== subscription.id);
  for (const { id } of others.slice(MAX_BROWSERS - 1)) await deleteSubscription(db, id);
  await saveSubscription(db, subscription);
  return subscription;
}

function areUsable({ p256dh, auth }: BrowserSubscription["keys"]): boolean {
  const point = Buffer.from(p256dh, "base64url");
  try {
    ECDH.convertKey(point, "prime256v1");
  } catch {
    return false;
  }
  return point.length === POINT_BYTES && Buffer.from(auth, "base64url").length === AUTH_BYTES;
}
