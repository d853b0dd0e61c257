import type { CertificateType } from "../../domain/stations/certificate-types.ts";
import type { Call } from "../call.ts";
import { type InstalledCertificate, readCertificateId } from "../certificates/types.ts";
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
