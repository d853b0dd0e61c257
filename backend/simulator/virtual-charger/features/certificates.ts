import { isInForce, readCertificate } from "../../../ocpp/certificates/certificate.ts";
import { certificateIdFor, idKey } from "../../../ocpp/certificates/id.ts";
import { isSelfSigned, readPem } from "../../../ocpp/certificates/pem.ts";
import { type CertificateId, readCertificateId } from "../../../ocpp/certificates/types.ts";
import { answer, type Feature } from "../device.ts";
import type { StoredCertificate } from "../dialect.ts";

const CAPACITY = 10;
const CENTRAL_SYSTEM_ROOT = /^(CSMS|CentralSystem)Root/;

/** A store of root certificates. Like a real one, it keeps its last root for the central system. */
export const certificates: Feature = ({ dialect, clock }) => {
  let installed: StoredCertificate[] = [];

  function idOf(pem: unknown): CertificateId | undefined {
    try {
      const root = readCertificate(readPem(String(pem))[0]);
      const isValid = root.isAuthority && isSelfSigned(root.x509) && isInForce(root, clock.nowMs());
      return isValid ? certificateIdFor(root, root.x509.serialNumber) : undefined;
    } catch {
      return undefined;
    }
  }

  return {
    InstallCertificate({ certificateType, certificate }) {
      const id = idOf(certificate);
      if (!id) return answer("Rejected");
      const others = installed.filter(
        (it) => it.certificateType !== certificateType || idKey(it.certificateHashData) !== idKey(id),
      );
      if (others.length >= CAPACITY) return answer("Failed");
      installed = [...others, { certificateType: String(certificateType), certificateHashData: id }];
      return answer("Accepted");
    },

    GetInstalledCertificateIds({ certificateType }) {
      const found = installed.filter((it) => !certificateType || [certificateType].flat().includes(it.certificateType));
      if (found.length === 0) return answer("NotFound");
      return { result: { status: "Accepted", ...dialect.certificatesAnswer(found) } };
    },

    DeleteCertificate({ certificateHashData }) {
      const key = idKey(readCertificateId(certificateHashData));
      const rest = installed.filter((it) => idKey(it.certificateHashData) !== key);
      const hasServerRoot = (all: typeof installed): boolean =>
        all.some((it) => CENTRAL_SYSTEM_ROOT.test(it.certificateType));
      if (rest.length === installed.length) return answer("NotFound");
      if (hasServerRoot(installed) && !hasServerRoot(rest)) return answer("Failed");
      installed = rest;
      return answer("Accepted");
    },
  };
};
