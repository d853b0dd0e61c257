import type { Call } from "./call.ts";
import type { CallOutcome } from "./call-queue.ts";
import { findSchemaFault } from "./check-call.ts";
import type { Connection } from "./connection.ts";
import type { CallReply } from "./events.ts";
import { text } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import { expectReport } from "./reports.ts";

/** Checks a call, sends it, and waits for its answer and for any report that it asks for. */
export async function sendCall(
  { protocol, state }: Connection,
  call: Call,
  limits: ConnectionLimits,
  send: (call: Call) => Promise<CallOutcome>,
): Promise<CallReply> {
  const reason = await findSchemaFault(protocol.version, call);
  if (reason) return { kind: "invalid", reason };
  const expected = call.reportId === undefined ? undefined : expectReport(state, call.reportId, limits);
  try {
    const outcome = await send(call);
    if (outcome.kind === "error") return { kind: "error", code: outcome.code, description: outcome.description };
    if (outcome.kind !== "result") return outcome;
    const { payload } = outcome;
    const report = expected && text(payload.status)?.toLowerCase() === "accepted" ? await expected.complete() : [];
    return report ? { kind: "result", payload, report } : { kind: "noAnswer" };
  } finally {
    expected?.dispose();
  }
}
