import type { OCPP20 } from "typed-ocpp";
import type { Authorization, Verdict } from "../events.ts";
import { type Fields, fields, text } from "../lenient.ts";
import type { CallContext } from "../protocol.ts";

type IdTokenInfo = OCPP20.AuthorizeResponse["idTokenInfo"];

/** The limit of 2.0.1, which 2.1 only widens. */
export const MAX_ID_TOKEN_LENGTH = 36;

const STATUSES: Record<Verdict, IdTokenInfo["status"]> = {
  accepted: "Accepted",
  invalid: "Invalid",
  blocked: "Blocked",
  expired: "Expired",
  noCredit: "NoCredit",
};

export function readToken(idToken: unknown): string | undefined {
  return text(fields(idToken).idToken) ?? text(idToken);
}

export function idTokenInfo({ verdict, parentToken }: Authorization): IdTokenInfo {
  const info: IdTokenInfo = { status: STATUSES[verdict] };
  if (parentToken && parentToken.length <= MAX_ID_TOKEN_LENGTH) {
    info.groupIdToken = { idToken: parentToken, type: "Central" };
  }
  return info;
}

export async function authorize(
  payload: Fields,
  { events, stationId }: CallContext,
): Promise<OCPP20.AuthorizeResponse> {
  const token = readToken(payload.idToken);
  return { idTokenInfo: idTokenInfo(token ? await events.authorize(stationId, token) : { verdict: "invalid" }) };
}
