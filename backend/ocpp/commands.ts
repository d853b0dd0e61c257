import type { CallOutcome } from "./call-queue.ts";
import type { Connection } from "./connection.ts";
import { NOT_PREPARED, prepareCutOff } from "./cut-off.ts";
import type { CallReply, ChargerEvents, Chargers, CommandOutcome } from "./events.ts";
import { choice, text } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import { notePendingCall } from "./pending.ts";
import { expectReport } from "./reports.ts";
import type { Call } from "./requests.ts";
import { findSchemaFault } from "./schemas.ts";

const DECISIONS = { accepted: "accepted", rejected: "rejected" } as const;

/** The version-neutral commands, over whichever socket a station has at the moment. */
export function createCommands(
  findOnline: (stationId: string) => Connection | undefined,
  limits: ConnectionLimits,
  events: Pick<ChargerEvents, "startAnswered" | "stopAnswered"> = {},
): Chargers {
  async function sendUrgent(
    stationId: string,
    build: (connection: Connection) => Call | undefined,
  ): Promise<CommandOutcome> {
    const connection = findOnline(stationId);
    if (!connection) return "offline";
    const call = build(connection);
    if (!call) return "rejected";
    const outcome = await connection.calls.add(call, "urgent");
    if (outcome.kind === "error") return "rejected";
    // After an answer that says neither yes nor no, the charger may still be acting on the command.
    return outcome.kind === "result" ? (choice(outcome.payload.status, DECISIONS) ?? "noAnswer") : outcome.kind;
  }

  /** For a series of calls, which ends with the socket that it began on. */
  async function sendRoutine(connection: Connection, call: Call): Promise<CallOutcome> {
    return findOnline(connection.stationId) === connection
      ? connection.calls.add(call, "routine")
      : { kind: "offline" };
  }

  return {
    isOnline: (stationId) => findOnline(stationId) !== undefined,

    async start(stationId, request) {
      const outcome = await sendUrgent(stationId, ({ protocol, state }) => protocol.remoteStart(request, state));
      events.startAnswered?.(stationId, request.connectorId, outcome);
      return outcome;
    },

    async stop(stationId, transactionId) {
      const outcome = await sendUrgent(stationId, ({ protocol }) => protocol.remoteStop(transactionId));
      events.stopAnswered?.(stationId, transactionId, outcome);
      return outcome;
    },

    async call(stationId, version, call) {
      const connection = findOnline(stationId);
      if (connection?.protocol.version !== version) return { kind: "offline" };
      return sendCall(connection, call, limits, (checked) => sendRoutine(connection, checked));
    },

    async prepareCutOff(stationId, options) {
      const connection = findOnline(stationId);
      if (!connection) return NOT_PREPARED;
      const { configuration } = connection.protocol;
      return prepareCutOff(configuration, options, (call) => sendRoutine(connection, call));
    },
  };
}

/** Checks a call, sends it, and waits for its answer and for any report that it asks for. */
async function sendCall(
  { protocol, state }: Connection,
  call: Call,
  limits: ConnectionLimits,
  send: (call: Call) => Promise<CallOutcome>,
): Promise<CallReply> {
  const reason = await findSchemaFault(protocol.version, call);
  if (reason) return { kind: "invalid", reason };
  notePendingCall(state, call);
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
