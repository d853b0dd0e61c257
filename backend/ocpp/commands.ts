import type { Call } from "./call.ts";
import type { CallOutcome } from "./call-queue.ts";
import type { Connection } from "./connection.ts";
import { prepareCutOff } from "./cut-off.ts";
import type { Chargers, CommandOutcome } from "./events.ts";
import { choice } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import { sendCall } from "./send-call.ts";

const DECISIONS = { accepted: "accepted", rejected: "rejected" } as const;

/** The version-neutral commands, over whichever socket a station has at the moment. */
export function createCommands(
  findOnline: (stationId: string) => Connection | undefined,
  limits: ConnectionLimits,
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
    start: (stationId, request) => sendUrgent(stationId, ({ protocol, state }) => protocol.remoteStart(request, state)),
    stop: (stationId, transactionId) => sendUrgent(stationId, ({ protocol }) => protocol.remoteStop(transactionId)),

    async call(stationId, version, call) {
      const connection = findOnline(stationId);
      if (connection?.protocol.version !== version) return { kind: "offline" };
      return sendCall(connection, call, limits, (checked) => sendRoutine(connection, checked));
    },

    async prepareCutOff(stationId, options) {
      const connection = findOnline(stationId);
      if (!connection) return { refused: [], blind: true };
      const { configuration } = connection.protocol;
      return prepareCutOff(configuration, options, (call) => sendRoutine(connection, call));
    },
  };
}
