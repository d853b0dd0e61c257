import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { RemoteStart } from "../events.ts";
import { integer } from "../lenient.ts";
import { MAX_ID_TAG_LENGTH } from "./authorize.ts";

/** OCPP 1.6 has no field for a budget. A charging profile limits power, not a total, and never ends a transaction. */
export function remoteStart({ connectorId, token }: RemoteStart): Call | undefined {
  if (token.length > MAX_ID_TAG_LENGTH) return undefined;
  const payload: OCPP16.RemoteStartTransactionRequest = { connectorId, idTag: token };
  return { action: "RemoteStartTransaction", payload };
}

export function remoteStop(id: string): Call | undefined {
  const transactionId = integer(id);
  if (transactionId === undefined) return undefined;
  const payload: OCPP16.RemoteStopTransactionRequest = { transactionId };
  return { action: "RemoteStopTransaction", payload };
}
