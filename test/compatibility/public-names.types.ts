import type { ChargeCoinEvent, WebhookBody } from "../../backend/sdk/index.ts";
import type { Api } from "../../backend/sdk/route-types.ts";

/*
 * Pins the bodies that have a type but no schema. Never run: `npm run typecheck` checks it.
 * Add new fields and values here. Never remove or change one.
 */

/** It compares the field names too, since a missing optional field does not make two types differ. */
type IsSame<A, B> = [A, keyof A, B, keyof B] extends [B, keyof B, A, keyof A] ? true : false;

interface EventData {
  ping: { webhookId: string };
  "station.connected": { stationId: string; ocppVersion: "1.6" | "2.0.1" | "2.1" };
  "station.disconnected": { stationId: string };
  "station.booted": {
    stationId: string;
    vendor?: string;
    model?: string;
    serialNumber?: string;
    firmwareVersion?: string;
  };
  "connector.changed": {
    stationId: string;
    connectorId: number;
    status: "available" | "preparing" | "occupied" | "reserved" | "unavailable" | "faulted";
  };
  "alert.raised": Alert;
  "alert.cleared": Alert;
  "vehicle.created": Vehicle;
  "vehicle.changed": Vehicle;
  "vehicle.deleted": Vehicle;
  "plan.changed": Plan;
  "plan.late": Plan;
}

interface Vehicle {
  vehicleId: string;
  driver: `0x${string}`;
  name: string;
  reportedPercent: number | null;
}

interface Plan extends Omit<Vehicle, "reportedPercent"> {
  sessionId: string;
  targetPercent: number;
  deadline: string;
  finishesAt: string | null;
  periods: { from: string; powerW: number }[];
  shortfall: { cause: "deadline" | "siteLimit" | "budget" | "pause"; missingWh: number } | null;
}

/** Its fields are pinned with this route's. */
type Alert = Api["POST /api/owner/stations/{id}/alerts/{alertId}/clear"]["reply"];

/** Every other event carries a session, whose fields are pinned with this route's. */
type DataOf<Type> = Type extends keyof EventData ? EventData[Type] : Api["GET /api/admin/sessions/{id}"]["reply"];

type IsPinned<Event, Envelope> = Event extends { type: infer Type; data: infer Data }
  ? IsSame<Data, DataOf<Type>> | IsSame<Omit<Event, "type" | "data">, Envelope>
  : false;

declare const webhook: IsPinned<WebhookBody, { id: string; timestamp: string; sequence: number }>;
declare const pluginEvent: IsPinned<ChargeCoinEvent, { id: string; timestamp: string }>;
declare const notice: IsSame<
  Api["GET /api/events"]["event"][number],
  {
    type:
      | "session"
      | "admission"
      | "bulkRun"
      | "vehicle"
      | "plan"
      | "schedule"
      | "location"
      | "station"
      | "webhook"
      | "messageLog"
      | "messageLogWatch"
      | "health"
      | "flag"
      | "audit"
      | "orphan"
      | "chain"
      | "account"
      | "relay";
    id?: string;
  }
>;

webhook satisfies true;
pluginEvent satisfies true;
notice satisfies true;
"ping" satisfies WebhookBody["type"];
