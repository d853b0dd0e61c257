import type { CertificateType } from "../../domain/stations/certificate-types.ts";
import { choice, fields, text } from "../lenient.ts";

/** Certificates, in one form for every version. */

export const HASH_ALGORITHMS = ["SHA256", "SHA384", "SHA512"] as const;
export type HashAlgorithm = (typeof HASH_ALGORITHMS)[number];

/** How OCPP and OCSP name a certificate. The values are hex, as the charger spelled it. */
export interface CertificateId {
  hashAlgorithm: HashAlgorithm;
  issuerNameHash: string;
  issuerKeyHash: string;
  serialNumber: string;
}

export interface InstalledCertificate {
  type: CertificateType;
  id: CertificateId;
}

export interface StatusQuery {
  id: CertificateId;
  responderUrls: string[];
}

export interface CertificateStatus {
  status: "good" | "revoked" | "unknown";
  untilMs: number;
  /** The responder's own answer: DER, in base64. */
  response: string;
}

/** What a charger shows for an eMAID: the vehicle's chain in PEM, or the ids of a chain that it has checked itself. */
export interface ContractProof {
  chain?: string;
  hashData: StatusQuery[];
}

export type CertificateVerdict = "accepted" | "missing" | "badSignature" | "badChain" | "expired" | "revoked";

export interface EvCertificateRequest {
  action: "Install" | "Update";
  iso15118SchemaVersion: string;
  exiRequest: string;
  maximumContractCertificateChains?: number;
  prioritizedEMAIDs?: string[];
}

export interface EvCertificate {
  exiResponse: string;
  remainingContracts?: number;
}

/** Why a request failed, for the charger's log. */
export interface Failure {
  failure: "NotEnabled" | "Unavailable" | "InvalidValue" | "TooLarge";
  reason: string;
}

const ALGORITHMS = Object.fromEntries(HASH_ALGORITHMS.map((name) => [name.toLowerCase(), name]));

/** Cuts each value to what the schemas allow, so that it can be sent back. */
export function readCertificateId(value: unknown): CertificateId {
  const { hashAlgorithm, issuerNameHash, issuerKeyHash, serialNumber } = fields(value);
  return {
    hashAlgorithm: choice(hashAlgorithm, ALGORITHMS) ?? "SHA256",
    issuerNameHash: text(issuerNameHash)?.slice(0, 128) ?? "",
    issuerKeyHash: text(issuerKeyHash)?.slice(0, 128) ?? "",
    // With its sign byte, a serial number of 20 bytes overruns the field.
    serialNumber:
      text(serialNumber)
        ?.replace(/^0+(?=.{40})/, "")
        .slice(0, 40) ?? "",
  };
}
