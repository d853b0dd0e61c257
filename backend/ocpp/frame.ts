import { type Fields, fields, integer, text } from "./lenient.ts";

/** A string by the standard. A charger that sends a number gets its number back. */
export type MessageId = string | number;

export const MESSAGE_TYPE = { call: 2, result: 3, error: 4, resultError: 5, send: 6 } as const;

export type Frame =
  | { kind: "call"; id: MessageId; action: string; payload: Fields }
  | { kind: "result"; id: MessageId; payload: Fields }
  | { kind: "error"; id: MessageId; code: string; description?: string }
  | { kind: "otherType"; id: MessageId; type: number }
  /** Holds as much of the frame's head as could be read. */
  | { kind: "unreadable"; reason: string; type?: number; id?: MessageId; action?: string };

const HEAD = /^\[\s*(\d)\s*,\s*"([^"\\]{1,128})"(?:\s*,\s*"(\w{1,64})")?/;
/** A double holds 15 digits for certain. */
const LONG_NUMBER = /[\d.]{16}/;

/** Reads one OCPP-J frame. Never throws. */
export function readFrame(raw: string, maxDepth: number): Frame {
  const json = withoutPadding(raw);
  if (isDeeperThan(json, maxDepth)) return unreadable(json, `the frame is nested deeper than ${maxDepth} levels`);
  let parsed: unknown;
  try {
    parsed = parseFrame(json);
  } catch {
    return unreadable(json, "the frame is not JSON");
  }
  if (!Array.isArray(parsed)) return unreadable(json, "the frame is not an array");

  const [first, id, third, fourth]: unknown[] = parsed;
  const type = integer(first);
  if (type === undefined) return unreadable(json, "the frame has no message type");
  if (typeof id !== "string" && typeof id !== "number") {
    return { kind: "unreadable", reason: "the frame has no message id", type, action: text(third) };
  }
  if (type === MESSAGE_TYPE.result) return { kind: "result", id, payload: fields(third) };
  if (type === MESSAGE_TYPE.error)
    return { kind: "error", id, code: text(third) ?? "GenericError", description: text(fourth) };
  if (type !== MESSAGE_TYPE.call) return { kind: "otherType", id, type };
  const action = text(third);
  if (action === undefined) return { kind: "unreadable", reason: "the call names no action", type, id };
  return { kind: "call", id, action, payload: fields(fourth) };
}

/** Parses a frame of any shape, without its padding and with long numbers kept. Throws if it is not JSON. */
export function parseFrame(raw: string): unknown {
  return JSON.parse(withoutPadding(raw), LONG_NUMBER.test(raw) ? keepDigits : undefined);
}

/** Firmware in C may send its string's terminator. `trim` also removes a byte order mark. */
function withoutPadding(raw: string): string {
  let end = raw.length;
  while (raw[end - 1] === "\0") end--;
  return raw.slice(0, end).trim();
}

function unreadable(json: string, reason: string): Frame {
  const [, type, id, action] = HEAD.exec(json) ?? [];
  return { kind: "unreadable", reason, type: integer(type), id, action };
}

/** Keeps as text a number that a double would change, such as the id 2^63-1. */
function keepDigits(_key: string, value: unknown, context?: { source?: string }): unknown {
  const source = context?.source;
  return typeof value === "number" && source && LONG_NUMBER.test(source) ? source : value;
}

function occurrences(json: string, character: string): number {
  let count = 0;
  for (let at = json.indexOf(character); at >= 0; at = json.indexOf(character, at + 1)) count++;
  return count;
}

function isDeeperThan(json: string, maxDepth: number): boolean {
  // Counting brackets is far quicker than reading the text, and clears nearly every frame.
  if (occurrences(json, "[") + occurrences(json, "{") <= maxDepth) return false;
  let depth = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (inString) {
      if (character === "\\") index++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > maxDepth) return true;
  }
  return false;
}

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
