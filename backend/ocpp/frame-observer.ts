import { type Frame, MESSAGE_TYPE, type MessageId } from "./frame.ts";
import type { Fields } from "./lenient.ts";

export interface ObservedFrame {
  kind: Frame["kind"];
  id?: MessageId;
  action?: string;
  payload?: Fields;
}

/** Sees each frame as it passes. It runs for every one, so it must be quick, and must not throw. */
export type FrameObserver = (stationId: string, isFromCharger: boolean, frame: ObservedFrame, raw: string) => void;

export function describeSentFrame([type, messageId, action]: unknown[]): ObservedFrame {
  const id = messageId as MessageId;
  if (type === MESSAGE_TYPE.call) return { kind: "call", id, action: String(action) };
  return { kind: type === MESSAGE_TYPE.result ? "result" : "error", id };
}
