import { createHash } from "node:crypto";
import type { Certificate } from "./certificate.ts";
import type { CertificateId, HashAlgorithm } from "./types.ts";

/** The id of the certificate to which this authority gave this serial number. */
export function certificateIdFor(
  issuer: Certificate,
  serialNumber: string,
  hashAlgorithm: HashAlgorithm = "SHA256",
): CertificateId {
  const hash = (bytes: Uint8Array): string => createHash(hashAlgorithm).update(bytes).digest("hex");
  return {
    hashAlgorithm,
    issuerNameHash: hash(issuer.subject),
    issuerKeyHash: hash(issuer.keyBits),
    serialNumber: plainHex(serialNumber),
  };
}

/** Equal for two spellings of one id. */
export function idKey({ hashAlgorithm, issuerNameHash, issuerKeyHash, serialNumber }: CertificateId): string {
  return [hashAlgorithm, ...[issuerNameHash, issuerKeyHash, serialNumber].map(plainHex)].join(" ");
}

export function namesIssuer(id: CertificateId, issuer: Certificate): boolean {
  return idKey(id) === idKey(certificateIdFor(issuer, id.serialNumber, id.hashAlgorithm));
}

/** Compares the issuer's name and the serial number, since the issuer's key may not be at hand. */
export function namesCertificate(id: CertificateId, { issuer, x509 }: Certificate): boolean {
  const nameHash = createHash(id.hashAlgorithm).update(issuer).digest("hex");
  return (
    plainHex(id.serialNumber) === plainHex(x509.serialNumber) && plainHex(id.issuerNameHash) === plainHex(nameHash)
  );
}

/** In lower case, with no prefix, separators or leading zeros. */
export function plainHex(hex: string): string {
  return hex
    .toLowerCase()
    .replace(/^0x|[\s:]/g, "")
    .replace(/^0+(?=.)/, "");
}
