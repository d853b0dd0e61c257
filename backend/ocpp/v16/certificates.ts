import type { CertificateType } from "../../domain/stations/certificate-types.ts";
import { readCertificateId } from "../certificates/types.ts";
import type { Certificates } from "../features.ts";
import { list } from "../lenient.ts";

const TYPE_NAMES: Partial<Record<CertificateType, string>> = {
  centralSystem: "CentralSystemRootCertificate",
  manufacturer: "ManufacturerRootCertificate",
};

export const certificates: Certificates = {
  needsSecurityExtension: true,
  typeNames: TYPE_NAMES,
  // One call lists one type.
  list: (only) =>
    (only ? [only] : (["centralSystem", "manufacturer"] as const)).map((type) => ({
      call: { action: "GetInstalledCertificateIds", payload: { certificateType: TYPE_NAMES[type] } },
      read: (answer) => list(answer.certificateHashData).map((id) => ({ type, id: readCertificateId(id) })),
    })),
  triggerRenewal: () => ({
    action: "ExtendedTriggerMessage",
    payload: { requestedMessage: "SignChargePointCertificate" },
  }),
  deliver: (certificateChain) => ({ action: "CertificateSigned", payload: { certificateChain } }),
};
