import { isInForce, readCertificate } from "../../../ocpp/certificates/certificate.ts";
import { certificateIdFor, idKey } from "../../../ocpp/certificates/id.ts";
import { isSelfSigned, readPem } from "../../../ocpp/certificates/pem.ts";
import { type CertificateId, readCertificateId } from "../../../ocpp/certificates/types.ts";
import type { Feature } from "../device.ts";

const CAPACITY = 10;
const CENTRAL_SYSTEM_ROOT = /^(CSMS|CentralSystem)Root/;

/** A store of root certificates. Like a real one, it keeps its last root for the central system. */
export const certificates: Feature = ({ version, clock }) => {
  let installed: { certificateType: string; certificateHashData: CertificateId }[] = [];

  function idOf(pem: unknown): CertificateId | undefined {
    try {
      const root = readCertificate(readPem(String(pem))[0]);
      const isFit = root.isAuthority && isSelfSigned(root.x509) && isInForce(root, clock.nowMs());
      return isFit ? certificateIdFor(root, root.x509.serialNumber) : undefined;
    } catch {
      return undefined;
    }
  }

  return {
    InstallCertificate({ certificateType, certificate }) {
      const id = idOf(certificate);
      if (!id) return { result: { status: "Rejected" } };
      const others = installed.filter(
        (it) => it.certificateType !== certificateType || idKey(it.certificateHashData) !== idKey(id),
      );
      if (others.length >= CAPACITY) return { result: { status: "Failed" } };
      installed = [...others, { certificateType: String(certificateType), certificateHashData: id }];
      return { result: { status: "Accepted" } };
    },

    GetInstalledCertificateIds({ certificateType }) {
      const found = installed.filter((it) => !certificateType || [certificateType].flat().includes(it.certificateType));
      if (found.length === 0) return { result: { status: "NotFound" } };
      const certificateHashData = found.map((it) => it.certificateHashData);
      const listed = version === "1.6" ? { certificateHashData } : { certificateHashDataChain: found };
      return { result: { status: "Accepted", ...listed } };
    },

    DeleteCertificate({ certificateHashData }) {
      const key = idKey(readCertificateId(certificateHashData));
      const rest = installed.filter((it) => idKey(it.certificateHashData) !== key);
      const trustsUs = (all: typeof installed): boolean =>
        all.some((it) => CENTRAL_SYSTEM_ROOT.test(it.certificateType));
      if (rest.length === installed.length) return { result: { status: "NotFound" } };
      if (trustsUs(installed) && !trustsUs(rest)) return { result: { status: "Failed" } };
      installed = rest;
      return { result: { status: "Accepted" } };
    },
  };
};
