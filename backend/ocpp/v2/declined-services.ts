import type { OCPP20, OCPP21 } from "typed-ocpp";
import { choice, type Fields, fields, integer, list, text } from "../lenient.ts";
import { type CallContext, PayloadError } from "../protocol.ts";

/** Services that we do not offer, and whose refusal needs more than the word "Rejected". */

const HASH_ALGORITHMS = { sha256: "SHA256", sha384: "SHA384", sha512: "SHA512" } as const;
const MAX_CHAIN_LENGTH = 4;

export function get15118EvCertificate(): OCPP20.Get15118EVCertificateResponse {
  return { status: "Failed", exiResponse: "" };
}

export function getCertificateStatus(): OCPP20.GetCertificateStatusResponse {
  return { status: "Failed" };
}

export function getCertificateChainStatus(
  payload: Fields,
  { clock }: CallContext,
): OCPP21.GetCertificateChainStatusResponse {
  const requests = list(payload.certificateStatusRequests).slice(0, MAX_CHAIN_LENGTH);
  if (requests.length === 0) throw new PayloadError("certificateStatusRequests is missing");
  const certificateStatus = requests.map((request) => {
    const hash = fields(request.certificateHashData);
    return {
      certificateHashData: {
        hashAlgorithm: choice(hash.hashAlgorithm, HASH_ALGORITHMS) ?? "SHA256",
        issuerNameHash: echo(hash.issuerNameHash, 128),
        issuerKeyHash: echo(hash.issuerKeyHash, 128),
        serialNumber: echo(hash.serialNumber, 40),
      },
      source: request.source === "CRL" ? "CRL" : "OCSP",
      status: "Failed",
      nextUpdate: new Date(clock.nowMs()).toISOString(),
    };
  });
  return { certificateStatus } as OCPP21.GetCertificateChainStatusResponse;
}

export function vatNumberValidation(payload: Fields): OCPP21.VatNumberValidationResponse {
  const evseId = integer(payload.evseId) ?? -1;
  return { status: "Rejected", vatNumber: echo(payload.vatNumber, 20), evseId: evseId < 0 ? undefined : evseId };
}

function echo(value: unknown, maxLength: number): string {
  return text(value)?.slice(0, maxLength) ?? "";
}
