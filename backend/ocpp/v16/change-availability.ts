import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";

export function changeAvailability(available: boolean, connectorId = 0): Call {
  const payload: OCPP16.ChangeAvailabilityRequest = { connectorId, type: available ? "Operative" : "Inoperative" };
  return { action: "ChangeAvailability", payload };
}
