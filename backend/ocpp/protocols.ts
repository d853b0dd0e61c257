import type { Protocol } from "./protocol.ts";
import { ocpp21, ocpp201 } from "./v2/protocol.ts";
import { ocpp16 } from "./v16/protocol.ts";

export const PROTOCOLS = [ocpp16, ocpp201, ocpp21];

/** Takes a station's stored version, which is null until it has connected. Needs no socket, so it works on any node. */
export function findProtocol(version: string | null): Protocol | undefined {
  return PROTOCOLS.find((protocol) => protocol.version === version);
}
