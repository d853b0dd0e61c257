import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";

export function unlockConnector(connectorId: number): Call {
  return { action: "UnlockConnector", payload: { connectorId } satisfies OCPP16.UnlockConnectorRequest };
}
