import type { SessionEventType } from "../../domain/sessions/event-types.ts";
import type { StationEvent } from "../../stations/events.ts";
import type { VehicleEvent } from "../../vehicles/events.ts";
import type { SessionView } from "./session.ts";

export type EventContent = StationEvent | { type: SessionEventType; data: SessionView };

interface Envelope {
  id: string;
  timestamp: string;
}

/** An event that a plug-in receives. */
export type ChargeCoinEvent = EventContent & Envelope;

/** The JSON that a webhook is sent. `sequence` counts that webhook's deliveries. */
export type WebhookBody = (EventContent | VehicleEvent | { type: "ping"; data: { webhookId: string } }) &
  Envelope & { sequence: number };
