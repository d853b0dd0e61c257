import type { X509Certificate } from "node:crypto";
import { createRequire } from "node:module";
import type { BitString } from "asn1js";
import type { BasicConstraints, ExtKeyUsage, InfoAccess } from "pkijs";

/** An X.509 certificate, with the fields that Node's own class does not expose. */
export interface Certificate {
  x509: X509Certificate;
  commonName: string | undefined;
  /** In DER. */
  subject: Uint8Array;
  issuer: Uint8Array;
  /** Without its algorithm, as OCSP hashes it. */
  keyBits: Uint8Array;
  isAuthority: boolean;
  /** How many authorities may stand between this one and a leaf. */
  maxPathLength: number;
  maySign: boolean;
  maySignOcsp: boolean;
  responderUrls: string[];
  /** It has a weak signature, or sets a condition that we do not enforce. */
  isUnusable: boolean;
}

export const OIDS = {
  commonName: "2.5.4.3",
  organization: "2.5.4.10",
  subjectKeyId: "2.5.29.14",
  keyUsage: "2.5.29.15",
  alternativeName: "2.5.29.17",
  basicConstraints: "2.5.29.19",
  nameConstraints: "2.5.29.30",
  policies: "2.5.29.32",
  authorityKeyId: "2.5.29.35",
  extendedKeyUsage: "2.5.29.37",
  clientAuthentication: "1.3.6.1.5.5.7.3.2",
  authorityAccess: "1.3.6.1.5.5.7.1.1",
  ocspSigning: "1.3.6.1.5.5.7.3.9",
  ocsp: "1.3.6.1.5.5.7.48.1",
};
const MAY_BE_CRITICAL = [
  OIDS.keyUsage,
  OIDS.alternativeName,
  OIDS.basicConstraints,
  OIDS.policies,
  OIDS.extendedKeyUsage,
];
export const DIGITAL_SIGNATURE_BIT = 0x80;

/** The signature algorithms that we accept, each with its digest: ECDSA, RSA, Ed25519 and Ed448. */
export const SIGNATURE_DIGESTS: ReadonlyMap<string, string | null> = new Map([
  ["1.2.840.10045.4.3.2", "sha256"],
  ["1.2.840.10045.4.3.3", "sha384"],
  ["1.2.840.10045.4.3.4", "sha512"],
  ["1.2.840.113549.1.1.11", "sha256"],
  ["1.2.840.113549.1.1.12", "sha384"],
  ["1.2.840.113549.1.1.13", "sha512"],
  ["1.3.101.112", null],
  ["1.3.101.113", null],
]);

export function readCertificate(x509: X509Certificate): Certificate {
  const parsed = libraries().pki.Certificate.fromBER(new Uint8Array(x509.raw));
  const { subject, issuer, subjectPublicKeyInfo, signatureAlgorithm, extensions = [] } = parsed;
  const extension = <Value>(oid: string): Value | undefined =>
    extensions.find(({ extnID }) => extnID === oid)?.parsedValue;
  const constraints = extension<BasicConstraints>(OIDS.basicConstraints);
  const usage = extension<BitString>(OIDS.keyUsage)?.valueBlock.valueHexView[0] ?? DIGITAL_SIGNATURE_BIT;
  const accesses = extension<InfoAccess>(OIDS.authorityAccess)?.accessDescriptions ?? [];
  const names = subject.typesAndValues.filter(({ type }) => type === OIDS.commonName);
  const hasUnmetCondition = extensions.some(
    ({ extnID, critical }) => extnID === OIDS.nameConstraints || (critical && !MAY_BE_CRITICAL.includes(extnID)),
  );

  return {
    x509,
    commonName: names.length === 1 ? names[0]?.value.valueBlock.value : undefined,
    subject: new Uint8Array(subject.toSchema().toBER()),
    issuer: new Uint8Array(issuer.toSchema().toBER()),
    keyBits: subjectPublicKeyInfo.subjectPublicKey.valueBlock.valueHexView,
    isAuthority: constraints?.cA === true,
    maxPathLength: typeof constraints?.pathLenConstraint === "number" ? constraints.pathLenConstraint : Infinity,
    maySign: (usage & DIGITAL_SIGNATURE_BIT) !== 0,
    maySignOcsp: extension<ExtKeyUsage>(OIDS.extendedKeyUsage)?.keyPurposes?.includes(OIDS.ocspSigning) ?? false,
    responderUrls: accesses
      .filter(({ accessMethod }) => accessMethod === OIDS.ocsp)
      .map(({ accessLocation }) => String(accessLocation.value)),
    isUnusable: hasUnmetCondition || !SIGNATURE_DIGESTS.has(signatureAlgorithm.algorithmId),
  };
}

export function isInForce({ x509 }: Certificate, nowMs: number): boolean {
  return x509.validFromDate.getTime() <= nowMs && nowMs <= x509.validToDate.getTime();
}

export function nameOf({ commonName, x509 }: Certificate): string {
  return commonName ?? x509.subject?.replaceAll("\n", ", ") ?? "A certificate with no name";
}

const require = createRequire(import.meta.url);

/** Loaded on first use: they are large, and most servers never see a certificate. */
export function libraries(): { pki: typeof import("pkijs"); asn1: typeof import("asn1js") } {
  return { pki: require("pkijs"), asn1: require("asn1js") };
}
