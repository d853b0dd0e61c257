import type { Generated } from "kysely";
import type { Address } from "viem";
import type { PushKind } from "../../domain/access/push-kinds.ts";

export interface WebhookTables {
  webhooks: {
    id: string;
    subscriber: Address | "operator";
    url: string;
    /** JSON: a list of event types. Null for all. */
    events: string | null;
    /** Not hashed, as we sign with it. */
    secret: string;
    oldSecret: string | null;
    oldSecretUntilMs: number | null;
    pausedBecause: "asked" | "gone" | "failing" | null;
    failingSinceMs: number | null;
    lastSequence: number;
    /** When its next delivery is due. */
    dueAtMs: number | null;
    createdAtMs: number;
  };
  /** A browser that wants notifications. */
  pushSubscriptions: {
    id: string;
    /** A wallet's address, or the id of the one session that it follows. */
    recipient: string;
    endpoint: string;
    p256dh: string;
    auth: string;
    /** JSON: the kinds that it does not want. */
    muted: string;
    savedAtMs: number;
  };
  /** Something that may be worth a notification. What to say, if anything, is decided when it falls due. */
  pushNotices: {
    kind: PushKind;
    subjectId: string;
    /** Null once it has been sent. */
    dueAtMs: number | null;
    sentAtMs: number | null;
    attempts: number;
    /** JSON: the subscriptions that an earlier attempt has reached. */
    sentTo: string;
    /** For a notice that watches a session: the session's energy when it last had something to say. */
    toldAtWh: number | null;
  };
  /** Events that have no sequence number yet. `event` is JSON. */
  webhookEvents: { id: Generated<number>; webhookId: string; event: string };
  webhookDeliveries: {
    webhookId: string;
    sequence: number;
    eventId: string;
    type: string;
    body: string;
    status: "pending" | "delivered" | "failed";
    attempts: number;
    /** Null unless it is pending. */
    dueAtMs: number | null;
    attemptedAtMs: number | null;
    httpStatus: number | null;
    error: string | null;
    createdAtMs: number;
  };
}
