import { createHash, createPublicKey, type KeyObject, randomBytes, sign, verify, X509Certificate } from "node:crypto";
import type { BaseBlock } from "asn1js";
import type { CertificationRequest, Extension, PublicKeyInfo, Time } from "pkijs";
import { DAY_MS } from "../../domain/time/units.ts";
import { DIGITAL_SIGNATURE_BIT, libraries, OIDS, SIGNATURE_DIGESTS } from "./certificate.ts";
import { isSelfSigned } from "./pem.ts";

/** The operator's authority for chargers' client certificates. */
export interface ChargerAuthority {
  /** Its own certificate, and then any above it. */
  chain: [X509Certificate, ...X509Certificate[]];
  /** RSA or EC. */
  key: KeyObject;
  validDays: number;
}

export const DEFAULT_VALID_DAYS = 365;

/** The longest that OCPP allows. */
const MAX_REQUEST_LENGTH = 5500;
const MIN_RSA_BITS = 2048;
const CURVES = ["secp224r1", "prime256v1", "secp384r1", "secp521r1"];
const SIGNATURE_ALGORITHMS = { ec: "1.2.840.10045.4.3.2", rsa: "1.2.840.113549.1.1.11" };

/**
 * Certifies the key of a charger's request. The names in the request are ignored, since a charger could ask for another's.
 * Throws an error that says what is wrong with the request.
 * @returns The chain in PEM, without its root, and the new certificate.
 */
export function issueCertificate(
  { chain, key, validDays }: ChargerAuthority,
  requestPem: string,
  stationId: string,
  nowMs: number,
): { pem: string; x509: X509Certificate } {
  const { pki, asn1 } = libraries();
  const subjectPublicKeyInfo = readRequest(requestPem);
  const endsAtMs = Math.min(nowMs + validDays * DAY_MS, chain[0].validToDate.getTime());
  if (endsAtMs <= nowMs) throw new Error("the authority's own certificate has expired");

  const issuer = pki.Certificate.fromBER(new Uint8Array(chain[0].raw));
  const commonName = new pki.AttributeTypeAndValue({
    type: OIDS.commonName,
    value: new asn1.Utf8String({ value: stationId }),
  });
  const names = [...issuer.subject.typesAndValues.filter(({ type }) => type === OIDS.organization), commonName];
  const subject = new asn1.Sequence({ value: names.map((name) => new asn1.Set({ value: [name.toSchema()] })) });
  const signature =
    key.asymmetricKeyType === "rsa"
      ? new pki.AlgorithmIdentifier({ algorithmId: SIGNATURE_ALGORITHMS.rsa, algorithmParams: new asn1.Null() })
      : new pki.AlgorithmIdentifier({ algorithmId: SIGNATURE_ALGORITHMS.ec });
  const certificate = new pki.Certificate({
    version: 2,
    // The first byte keeps it positive, and of full length.
    serialNumber: new asn1.Integer({ valueHex: Uint8Array.of(1, ...randomBytes(15)) }),
    issuer: issuer.subject,
    subject: pki.RelativeDistinguishedNames.fromBER(subject.toBER()),
    // A charger's clock may be behind.
    notBefore: timeOf(nowMs - DAY_MS),
    notAfter: timeOf(endsAtMs),
    subjectPublicKeyInfo,
    signature,
    signatureAlgorithm: signature,
    extensions: clientExtensions(subjectPublicKeyInfo, issuer.extensions ?? []),
  });
  certificate.tbsView = new Uint8Array(certificate.encodeTBS().toBER());
  certificate.signatureValue = new asn1.BitString({ valueHex: sign("sha256", certificate.tbsView, key) });
  const x509 = new X509Certificate(Buffer.from(certificate.toSchema().toBER()));
  return { x509, pem: [x509, ...chain.filter((each) => !isSelfSigned(each))].join("") };
}

/** The key of a request whose signature shows that the charger holds it. */
function readRequest(pem: string): PublicKeyInfo {
  if (pem.length > MAX_REQUEST_LENGTH) throw new Error("the request is too long");
  let request: CertificationRequest;
  let key: KeyObject;
  try {
    const der = Buffer.from(pem.replace(/-----[A-Z ]+-----|\\[nr]/g, ""), "base64");
    request = libraries().pki.CertificationRequest.fromBER(new Uint8Array(der));
    key = createPublicKey({
      key: Buffer.from(request.subjectPublicKeyInfo.toSchema().toBER()),
      format: "der",
      type: "spki",
    });
  } catch {
    throw new Error("the request is not PKCS #10 in PEM");
  }
  const { modulusLength = 0, namedCurve = "" } = key.asymmetricKeyDetails ?? {};
  if (key.asymmetricKeyType === "rsa" ? modulusLength < MIN_RSA_BITS : !CURVES.includes(namedCurve))
    throw new Error(`the key is neither RSA of ${MIN_RSA_BITS} bits or more, nor on a NIST curve of 224 or more`);
  const digest = SIGNATURE_DIGESTS.get(request.signatureAlgorithm.algorithmId);
  if (!digest || !verify(digest, request.tbsView, key, request.signatureValue.valueBlock.valueHexView))
    throw new Error("the request is not signed by its key, with SHA-256 or better");
  return request.subjectPublicKeyInfo;
}

function clientExtensions(key: PublicKeyInfo, issuers: Extension[]): Extension[] {
  const { pki, asn1 } = libraries();
  const extension = (extnID: string, value: BaseBlock, critical = false): Extension =>
    new pki.Extension({ extnID, critical, extnValue: value.toBER() });
  const keyId = createHash("sha1").update(key.subjectPublicKey.valueBlock.valueHexView).digest();
  const keyIdentifier = issuers.find(({ extnID }) => extnID === OIDS.subjectKeyId)?.parsedValue;
  return [
    extension(OIDS.basicConstraints, new asn1.Sequence(), true),
    extension(
      OIDS.keyUsage,
      new asn1.BitString({ valueHex: Uint8Array.of(DIGITAL_SIGNATURE_BIT), unusedBits: 7 }),
      true,
    ),
    extension(OIDS.extendedKeyUsage, new pki.ExtKeyUsage({ keyPurposes: [OIDS.clientAuthentication] }).toSchema()),
    extension(OIDS.subjectKeyId, new asn1.OctetString({ valueHex: keyId })),
    ...(keyIdentifier
      ? [extension(OIDS.authorityKeyId, new pki.AuthorityKeyIdentifier({ keyIdentifier }).toSchema())]
      : []),
  ];
}

/** X.509 writes whole seconds, and has another form from the year 2050. */
function timeOf(atMs: number): Time {
  const value = new Date(Math.floor(atMs / 1000) * 1000);
  return new (libraries().pki.Time)({ type: value.getUTCFullYear() < 2050 ? 0 : 1, value });
}
