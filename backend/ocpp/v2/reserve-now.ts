import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { Reservation } from "../requests.ts";

export function reserveNow({ id, connectorId, token, isCard, until }: Reservation): Call {
  const idToken = { idToken: token, type: isCard ? "ISO14443" : "Central" } as const;
  const payload: OCPP20.ReserveNowRequest = { id, evseId: connectorId, idToken, expiryDateTime: until };
  return { action: "ReserveNow", payload };
}
