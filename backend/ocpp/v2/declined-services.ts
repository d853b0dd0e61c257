import type { OCPP21 } from "typed-ocpp";
import { type Fields, integer, text } from "../lenient.ts";

/** Services that we do not offer, and whose refusal needs more than the word "Rejected". */

export function vatNumberValidation(payload: Fields): OCPP21.VatNumberValidationResponse {
  const evseId = integer(payload.evseId) ?? -1;
  const vatNumber = text(payload.vatNumber)?.slice(0, 20) ?? "";
  return { status: "Rejected", vatNumber, evseId: evseId < 0 ? undefined : evseId };
}
