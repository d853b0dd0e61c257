import { CERTIFICATE_TYPES, type CertificateType } from "../../domain/stations/certificate-types.ts";
import type { Call } from "../call.ts";
import { type InstalledCertificate, readCertificateId } from "../certificates/types.ts";
import type { Certificates } from "../features.ts";
import { choice, type Fields, list } from "../lenient.ts";

/** Only 2.1 has `oem`. */
export const CERTIFICATE_USES: Record<CertificateType, string> = {
  centralSystem: "CSMSRootCertificate",
  manufacturer: "ManufacturerRootCertificate",
  v2g: "V2GRootCertificate",
  mobilityOperator: "MORootCertificate",
  oem: "OEMRootCertificate",
  v2gChain: "V2GCertificateChain",
};

const TYPES = Object.fromEntries(CERTIFICATE_TYPES.map((type) => [CERTIFICATE_USES[type].toLowerCase(), type]));

export function listCertificates(type?: CertificateType): Call {
  return { action: "GetInstalledCertificateIds", payload: { certificateType: type && [CERTIFICATE_USES[type]] } };
}

/** A chain is named, and deleted, by its first certificate. */
export function readInstalled(answer: Fields): InstalledCertificate[] {
  return list(answer.certificateHashDataChain).flatMap(({ certificateType, certificateHashData }) => {
    const type = choice(certificateType, TYPES);
    return type ? [{ type, id: readCertificateId(certificateHashData) }] : [];
  });
}

export const certificates: Certificates = {
  needsSecurityExtension: false,
  typeNames: CERTIFICATE_USES,
  list: (type) => [{ call: listCertificates(type), read: readInstalled }],
};
