import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";

export function unlockConnector(evseId: number, plug: number): Call {
  return { action: "UnlockConnector", payload: { evseId, connectorId: plug } satisfies OCPP20.UnlockConnectorRequest };
}
