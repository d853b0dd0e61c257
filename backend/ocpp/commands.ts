import type { CallOutcome } from "./call-queue.ts";
import type { Connection } from "./connection.ts";
import { prepareCutOff } from "./cut-off.ts";
import type { CallReply, Chargers, CommandOutcome } from "./events.ts";
import { MESSAGE_TYPE } from "./frame.ts";
import { choice, text } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import { expectReport } from "./reports.ts";
import type { Call } from "./requests.ts";
import type { OcppVersion } from "./version.ts";

type Validator = ((frame: unknown) => boolean) & { errors: readonly string[] };

/** The package's own entry compiles every schema of every version. These compile each on its first use. */
const VALIDATORS: Record<OcppVersion, () => Promise<{ validateCall: Validator }>> = {
  "1.6": () => import("typed-ocpp/dist/ocpp16/call.js"),
  "2.0.1": () => import("typed-ocpp/dist/ocpp20/call.js"),
  "2.1": () => import("typed-ocpp/dist/ocpp21/call.js"),
};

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

/** Says how a call breaks the official schema, if it does. */
async function findSchemaFault(version: OcppVersion, { action, payload }: Call): Promise<string | undefined> {
  const { validateCall } = await VALIDATORS[version]();
  const json = JSON.stringify(payload);
  const copy: unknown = JSON.parse(json);
  if (validateCall([MESSAGE_TYPE.call, "id", action, copy])) {
    // The validator drops what the schema does not allow.
    return JSON.stringify(copy) === json ? undefined : `${action} has a field that OCPP ${version} does not know`;
  }
  const fault = validateCall.errors.join("; ").replaceAll("Invalid OCPP call: ", "");
  return fault.startsWith("/2 ") ? `OCPP ${version} has no ${action}` : `${action} of OCPP ${version}: ${fault.trim()}`;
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
