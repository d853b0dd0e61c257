import type { OCPP16 } from "typed-ocpp";
import type { Authorization, Verdict } from "../events.ts";
import { type Fields, text } from "../lenient.ts";
import type { CallContext } from "../protocol.ts";

type IdTagInfo = OCPP16.AuthorizeResponse["idTagInfo"];

export const MAX_ID_TAG_LENGTH = 20;

const STATUSES: Record<Verdict, IdTagInfo["status"]> = {
  accepted: "Accepted",
  invalid: "Invalid",
  blocked: "Blocked",
  expired: "Expired",
  // OCPP 1.6 has no status for an empty account.
  noCredit: "Blocked",
};

export function idTagInfo({ verdict, parentToken }: Authorization): IdTagInfo {
  // Cutting a long parent short could merge two groups of cards.
  const fits = parentToken && parentToken.length <= MAX_ID_TAG_LENGTH;
  return { status: STATUSES[verdict], parentIdTag: fits ? parentToken : undefined };
}

export async function authorize(
  payload: Fields,
  { events, stationId }: CallContext,
): Promise<OCPP16.AuthorizeResponse> {
  const token = text(payload.idTag);
  return { idTagInfo: idTagInfo(token ? await events.authorize(stationId, token) : { verdict: "invalid" }) };
}
