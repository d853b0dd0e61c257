import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { Reservation } from "../requests.ts";

export function reserveNow({ id, connectorId, token, until }: Reservation): Call {
  const payload: OCPP16.ReserveNowRequest = { reservationId: id, connectorId, idTag: token, expiryDate: until };
  return { action: "ReserveNow", payload };
}
