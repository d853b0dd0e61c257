import type { ChargeCoinEvent } from "../../api/schemas/event.ts";
import type { PresentedCard } from "../../domain/sessions/card.ts";
import type { DataTransfer } from "../../ocpp/data-transfer.ts";

/* What passes between the server and the plug-in's thread. */

export type ToThread =
  | { kind: "event"; event: ChargeCoinEvent }
  | { kind: "transfer"; id: number; transfer: DataTransfer }
  | { kind: "card"; id: number; card: PresentedCard }
  | { kind: "commandResult"; id: number; result?: unknown; error?: { code: string; message: string } }
  | { kind: "ping" };

export type FromThread =
  | { kind: "ready"; vendorIds: string[]; hasEventHook: boolean; hasCardHook: boolean }
  /** With no `json` if the handler failed. */
  | { kind: "answer"; id: number; json?: string }
  | { kind: "command"; id: number; stationId: string; name: string; input: unknown }
  | { kind: "log"; level: "info" | "warn"; message: string }
  | { kind: "pong" };
