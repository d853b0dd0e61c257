import { type Frame, MESSAGE_TYPE, type MessageId } from "./frame.ts";
import { isRefusedWhilePending } from "./pending.ts";
import { type ConnectionServices, PayloadError, type Protocol, type SocketState } from "./protocol.ts";

/** The id that OCPP 2.x prescribes for an error about a frame whose own id cannot be read. */
const UNKNOWN_ID = "-1";

export type Request = Exclude<Frame, { kind: "result" | "error" }>;

interface Peer {
  stationId: string;
  protocol: Protocol;
  state: SocketState;
  /** Logs something that the charger did wrong. */
  logFault(reason: string, rawFrame: string): void;
}

/** Gives the frame that answers a charger's frame, if one is due. Never throws. */
export async function dispatch(
  frame: Request,
  rawFrame: string,
  peer: Peer,
  services: ConnectionServices,
): Promise<unknown[] | undefined> {
  try {
    if (frame.kind === "unreadable") return await answerUnreadable(frame, rawFrame, peer, services);
    if (frame.kind === "otherType") return logOtherType(frame.type, rawFrame, peer);
    const { stationId, protocol, state } = peer;
    noteHeard(peer, services);
    const handler = protocol.routes.get(frame.action);
    if (!handler) {
      peer.logFault("unknown action", rawFrame);
      return callError(frame.id, "NotImplemented", `no such request from a charger in OCPP ${protocol.version}`);
    }
    if (isRefusedWhilePending(state, protocol, frame.action))
      return callError(frame.id, "SecurityError", "the boot is pending");
    const context = { ...services, stationId, version: protocol.version, rawFrame, state };
    return [MESSAGE_TYPE.result, frame.id, await handler(frame.payload, context)];
  } catch (err) {
    if (err instanceof PayloadError) return callError(frame.id, peer.protocol.errorCodes.badPayload, err.message);
    services.logger.error({ err, stationId: peer.stationId }, "a charger's message could not be handled");
    return callError(frame.id, "InternalError", "the message was not handled: send it again");
  }
}

export function noteHeard({ stationId, state }: Peer, { events }: ConnectionServices): void {
  events.heard?.(stationId, !state.wasHeard);
  state.wasHeard = true;
}

async function answerUnreadable(
  { type, id, action, reason }: Extract<Frame, { kind: "unreadable" }>,
  rawFrame: string,
  peer: Peer,
  { events }: ConnectionServices,
): Promise<unknown[] | undefined> {
  peer.logFault(reason, rawFrame);
  // An error about an answer could be answered by an error in turn, without end.
  if (type !== undefined && type !== MESSAGE_TYPE.call) return undefined;
  if (action !== undefined && peer.protocol.transactionActions.includes(action)) {
    // It bills nothing, but an operator can read it when the session is held.
    await events.transaction(peer.stationId, { kind: "update", samples: [] }, rawFrame);
  }
  if (id === undefined && peer.protocol.version === "1.6") return undefined;
  return callError(id, peer.protocol.errorCodes.badFrame, reason);
}

/** No version answers one: the errata of 2.0.1 withdrew its `MessageTypeNotSupported`. */
function logOtherType(type: number, rawFrame: string, peer: Peer): undefined {
  if (!peer.protocol.extraTypes.includes(type)) peer.logFault("unknown message type", rawFrame);
  else if (type === MESSAGE_TYPE.resultError) peer.logFault("the charger could not use our answer", rawFrame);
}

function callError(id: MessageId | undefined, code: string, description: string): unknown[] {
  return [MESSAGE_TYPE.error, id ?? UNKNOWN_ID, code, description, {}];
}
