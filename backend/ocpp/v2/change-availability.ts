import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";

export function changeAvailability(available: boolean, evseId?: number): Call {
  const payload: OCPP20.ChangeAvailabilityRequest = {
    operationalStatus: available ? "Operative" : "Inoperative",
    evse: evseId ? { id: evseId } : undefined,
  };
  return { action: "ChangeAvailability", payload };
}
