import type { SessionEventType } from "../../domain/sessions/event-types.ts";
import type { StationEvent } from "../../stations/events.ts";
import type { SessionView } from "./session.ts";

export type EventContent = StationEvent | { type: SessionEventType; data: SessionView };

interface Stamp {
  id: string;
  timestamp: string;
}

/** What a plug-in hears. */
export type ChargeCoinEvent = EventContent & Stamp;

/** The JSON that a webhook is sent. `sequence` counts that webhook's deliveries. */
export type WebhookBody = (EventContent | { type: "ping"; data: { webhookId: string } }) & Stamp & { sequence: number };
