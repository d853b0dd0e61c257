import type { CallReply } from "../../ocpp/events.ts";
import { type Fields, fields, text } from "../../ocpp/lenient.ts";
import type { Call } from "../../ocpp/requests.ts";
import { Problem } from "../../platform/problem.ts";
import type { Target } from "./command.ts";

const MAX_REASON_LENGTH = 300;

/** Gives the charger's answer, whatever its status, and the messages of the report that the call asked for. */
export async function send(target: Target, call: Call): Promise<{ payload: Fields; report: Fields[] }> {
  const reply = await target.chargers.call(target.station.id, target.protocol.version, call);
  if (reply.kind === "result") return reply;
  throw failure(reply, call.action);
}

/** Sends a call whose answer must have one of these statuses. */
export async function sendAndCheck(target: Target, call: Call, expected = ["Accepted"]): Promise<{ status: string }> {
  return { status: requireStatus((await send(target, call)).payload, expected) };
}

/** For the server's own questions, which need no reason for a refusal. Any answer but a plain yes is one. */
export async function isAccepted(target: Target, call: Call): Promise<boolean> {
  const reply = await target.chargers.call(target.station.id, target.protocol.version, call);
  return reply.kind === "result" && text(reply.payload.status)?.toLowerCase() === "accepted";
}

/** Gives the status as `expected` spells it, or fails with the charger's reason. */
export function requireStatus(answer: Fields, expected = ["Accepted"]): string {
  const status = text(answer.status);
  const match = expected.find((candidate) => candidate.toLowerCase() === status?.toLowerCase());
  if (match) return match;
  const { reasonCode, additionalInfo } = fields(answer.statusInfo);
  throw rejected(status ?? "no status", text(reasonCode), text(additionalInfo));
}

export function rejected(...parts: (string | undefined)[]): Problem {
  const reason = parts.filter(Boolean).join(": ").slice(0, MAX_REASON_LENGTH);
  return new Problem("conflict", "rejected", `The charger refused (${reason}).`);
}

export function unsupported({ protocol }: Target, what: string): Problem {
  return new Problem("conflict", "unsupported", `OCPP ${protocol.version} has no ${what}.`);
}

export function undelivered(kind: "offline" | "busy" | "noAnswer"): Problem {
  if (kind === "offline") return new Problem("conflict", "stationOffline", "The charger is offline. Nothing was sent.");
  if (kind === "busy") return new Problem("unavailable", "stationBusy", "The charger is busy. Nothing was sent.");
  return new Problem("timedOut", "noAnswer", "The charger gave no whole answer. It may have obeyed all the same.");
}

function failure(reply: Exclude<CallReply, { kind: "result" }>, action: string): Problem {
  if (reply.kind === "invalid") return new Problem("invalid", "invalidRequest", `${reply.reason}. Nothing was sent.`);
  if (reply.kind !== "error") return undelivered(reply.kind);
  const isUnknown = reply.code === "NotImplemented" || reply.code === "NotSupported";
  return isUnknown
    ? new Problem("conflict", "unsupported", `This charger does not support ${action}.`)
    : rejected(reply.code, reply.description);
}
