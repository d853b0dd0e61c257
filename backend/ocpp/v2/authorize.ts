import type { OCPP20 } from "typed-ocpp";
import type { Authorization, Verdict } from "../events.ts";
import { type Fields, fields, text } from "../lenient.ts";
import type { CallContext } from "../protocol.ts";
import { certificateStatus, readContractProof } from "./plug-and-charge.ts";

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
  { events, stationId, clock }: CallContext,
): Promise<OCPP20.AuthorizeResponse> {
  const token = readToken(payload.idToken);
  if (!token) return { idTokenInfo: idTokenInfo({ verdict: "invalid" }) };
  const proof = readContractProof(payload);
  if (!proof) return { idTokenInfo: idTokenInfo(await events.authorize(stationId, token)) };

  const authorization = await events.authorizeContract(stationId, token, proof);
  // A charger that used its cache next time would start with no check, and so with nobody to pay.
  const cacheExpiryDateTime = new Date(clock.nowMs()).toISOString();
  return {
    idTokenInfo: { ...idTokenInfo(authorization), cacheExpiryDateTime },
    certificateStatus: certificateStatus(authorization),
  };
}
