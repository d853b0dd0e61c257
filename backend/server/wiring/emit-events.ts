import type { ChargeCoinEvent, EventContent } from "../../api/schemas/event.ts";
import { sessionView } from "../../api/schemas/session.ts";
import type { Clock } from "../../domain/time/clock.ts";
import { envelope, findRecipients, queueDelivery } from "../../notifications/webhooks/queue.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import type { StationsContext } from "../../stations/context.ts";
import type { Audience } from "../../store/notifications/webhooks.ts";
import type { Store, Tx } from "../../store/store.ts";

export interface EmitterOptions {
  store: Store;
  clock: Clock;
  wakeWebhooks(): void;
  /** Hears each event once its change is on disk. */
  observe?(event: ChargeCoinEvent): void;
}

/** Joins the rules that cause events to those who hear them. */
export function createEmitters(
  options: EmitterOptions,
): Pick<Oracle, "emitSessionEvent"> & Pick<StationsContext, "emitStationEvent"> {
  const { store, clock, wakeWebhooks, observe } = options;
  const stamp = (news: EventContent): ChargeCoinEvent => ({
    ...envelope(news.type, news.data, clock.nowMs()),
    ...news,
  });

  async function emit(tx: Tx, audience: Audience, news: EventContent): Promise<void> {
    const recipients = await findRecipients(tx.db, audience, news.type);
    if (recipients.length === 0 && !observe) return;
    const event = stamp(news);
    for (const recipient of recipients) await queueDelivery(tx.db, recipient, event);
    if (recipients.length > 0) tx.afterCommit(wakeWebhooks);
    if (observe) tx.afterCommit(() => observe(event));
  }

  return {
    emitSessionEvent: (tx, type, session) =>
      emit(tx, { driver: session.driver, owner: session.owner, stationId: null }, { type, data: sessionView(session) }),

    async emitStationEvent(news, tx) {
      const audience = { driver: null, owner: null, stationId: news.data.stationId };
      if (tx) return emit(tx, audience, news);
      // A socket that comes or goes is worth a commit only if a webhook listens.
      if ((await findRecipients(store.db, audience, news.type)).length === 0) return observe?.(stamp(news));
      return store.write((own) => emit(own, audience, news));
    },
  };
}
