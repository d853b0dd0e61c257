import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { RemoteStart } from "../events.ts";
import { MAX_ID_TOKEN_LENGTH } from "./authorize.ts";

export function remoteStart({ connectorId, token, remoteStartId }: RemoteStart): Call | undefined {
  if (token.length > MAX_ID_TOKEN_LENGTH) return undefined;
  const payload: OCPP20.RequestStartTransactionRequest = {
    evseId: connectorId,
    remoteStartId,
    idToken: { idToken: token, type: "Central" },
  };
  return { action: "RequestStartTransaction", payload };
}

/** The id is the charger's own, and goes back as it came even when over-long: nothing else would stop the charge. */
export function remoteStop(transactionId: string): Call {
  const payload: OCPP20.RequestStopTransactionRequest = { transactionId };
  return { action: "RequestStopTransaction", payload };
}
