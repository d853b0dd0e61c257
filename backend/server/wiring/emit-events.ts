import type { ChargeCoinEvent, EventContent } from "../../api/schemas/event.ts";
import { sessionView } from "../../api/schemas/session.ts";
import type { WebhooksContext } from "../../notifications/webhooks/context.ts";
import { envelope, findRecipients, queueEvent } from "../../notifications/webhooks/queue.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import type { StationsContext } from "../../stations/context.ts";
import type { Audience } from "../../store/notifications/webhooks.ts";
import { writeRoutine } from "../../store/stations/routine-write.ts";
import type { Tx } from "../../store/store.ts";
import { queueForSession, queueForStation } from "../push/triggers.ts";

interface EmitterOptions extends Pick<WebhooksContext, "store" | "clock" | "wakeWebhooks"> {
  chargers: Pick<Oracle["chargers"], "isOnline">;
  /** Receives each event once its change is on disk. */
  observe?(event: ChargeCoinEvent): void;
}

/** Returns the functions that send events to webhooks, browsers and the plug-in. */
export function createEmitters(
  options: EmitterOptions,
): Pick<Oracle, "emitSessionEvent"> & Pick<StationsContext, "emitStationEvent"> {
  const { store, clock, wakeWebhooks, observe } = options;
  const toEvent = (content: EventContent): ChargeCoinEvent => ({
    ...envelope(content.type, content.data, clock.nowMs()),
    ...content,
  });

  async function emit(tx: Tx, audience: Audience, content: EventContent): Promise<void> {
    const recipients = await findRecipients(tx.db, audience, content.type);
    if (recipients.length === 0 && !observe) return;
    const event = toEvent(content);
    for (const recipient of recipients) await queueEvent(tx.db, recipient, event);
    if (recipients.length > 0) tx.afterCommit(wakeWebhooks);
    if (observe) tx.afterCommit(() => observe(event));
  }

  return {
    async emitSessionEvent(tx, type, session) {
      const audience = { driver: session.driver, owner: session.owner, stationId: null };
      await emit(tx, audience, { type, data: sessionView(options, session) });
      await queueForSession(tx.db, type, session, clock.nowMs());
    },
    async emitStationEvent(content, tx) {
      await queueForStation(store, content, clock.nowMs(), tx);
      const audience = { driver: null, owner: null, stationId: content.data.stationId };
      if (tx) return emit(tx, audience, content);
      // A socket that comes or goes is worth a commit only if a webhook listens.
      if ((await findRecipients(store.db, audience, content.type)).length === 0) return observe?.(toEvent(content));
      return writeRoutine(store, content.data.stationId, (newTx) => emit(newTx, audience, content));
    },
  };
}
