import type { CertificateType } from "../../domain/stations/certificate-types.ts";
import type { Call } from "../call.ts";
import { type InstalledCertificate, readCertificateId } from "../certificates/types.ts";
import type { Certificates } from "../features.ts";
import { type Fields, list } from "../lenient.ts";

/** These calls belong to the security extension. */

export const CERTIFICATE_USES: Partial<Record<CertificateType, string>> = {
  centralSystem: "CentralSystemRootCertificate",
  manufacturer: "ManufacturerRootCertificate",
};

export function listCertificates(type: CertificateType): Call {
  return { action: "GetInstalledCertificateIds", payload: { certificateType: CERTIFICATE_USES[type] } };
}

export function readInstalled(answer: Fields, type: CertificateType): InstalledCertificate[] {
  return list(answer.certificateHashData).map((id) => ({ type, id: readCertificateId(id) }));
}

export const certificates: Certificates = {
  needsSecurityExtension: true,
  typeNames: CERTIFICATE_USES,
  // One call lists one type.
  list: (only) =>
    (only ? [only] : (["centralSystem", "manufacturer"] as const)).map((type) => ({
      call: listCertificates(type),
      read: (answer) => readInstalled(answer, type),
    })),
};
