import { CERTIFICATE_TYPES, type CertificateType } from "../../domain/stations/certificate-types.ts";
import { type InstalledCertificate, readCertificateId } from "../certificates/types.ts";
import type { Certificates } from "../features.ts";
import { choice, type Fields, list } from "../lenient.ts";

/** Only 2.1 has `oem`. */
const TYPE_NAMES: Record<CertificateType, string> = {
  centralSystem: "CSMSRootCertificate",
  manufacturer: "ManufacturerRootCertificate",
  v2g: "V2GRootCertificate",
  mobilityOperator: "MORootCertificate",
  oem: "OEMRootCertificate",
  v2gChain: "V2GCertificateChain",
};

const TYPES = Object.fromEntries(CERTIFICATE_TYPES.map((type) => [TYPE_NAMES[type].toLowerCase(), type]));

/** A chain is named, and deleted, by its first certificate. */
function read(answer: Fields): InstalledCertificate[] {
  return list(answer.certificateHashDataChain).flatMap(({ certificateType, certificateHashData }) => {
    const type = choice(certificateType, TYPES);
    return type ? [{ type, id: readCertificateId(certificateHashData) }] : [];
  });
}

export const certificates: Certificates = {
  needsSecurityExtension: false,
  typeNames: TYPE_NAMES,
  list: (type) => [
    { call: { action: "GetInstalledCertificateIds", payload: { certificateType: type && [TYPE_NAMES[type]] } }, read },
  ],
  triggerRenewal: () => ({ action: "TriggerMessage", payload: { requestedMessage: "SignChargingStationCertificate" } }),
  deliver: (certificateChain, requestId) => ({
    action: "CertificateSigned",
    payload: { certificateChain, certificateType: "ChargingStationCertificate", requestId },
  }),
};
