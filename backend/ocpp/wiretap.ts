import { type Frame, MESSAGE_TYPE, type MessageId } from "./frame.ts";
import type { Fields } from "./lenient.ts";

export interface TappedFrame {
  kind: Frame["kind"];
  id?: MessageId;
  action?: string;
  payload?: Fields;
}

/** Sees each frame as it passes. It runs for every one, so it must be quick, and must not throw. */
export type Wiretap = (stationId: string, isFromCharger: boolean, frame: TappedFrame, raw: string) => void;

export function describeOwnFrame([type, messageId, action]: unknown[]): TappedFrame {
  const id = messageId as MessageId;
  if (type === MESSAGE_TYPE.call) return { kind: "call", id, action: String(action) };
  return { kind: type === MESSAGE_TYPE.result ? "result" : "error", id };
}
