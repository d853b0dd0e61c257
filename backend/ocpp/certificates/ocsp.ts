import { verify, X509Certificate } from "node:crypto";
import type { BasicOCSPResponse, CertID } from "pkijs";
import { type Certificate, isInForce, libraries, readCertificate, SIGNATURE_DIGESTS } from "./certificate.ts";
import { plainHex } from "./id.ts";
import { isIssuedBy } from "./pem.ts";
import type { CertificateId, CertificateStatus } from "./types.ts";

/** The messages of RFC 6960. What is thrown here has a message for the log. */

export type OcspAnswer = CertificateStatus & { thisUpdateMs: number };

const HASHES = {
  SHA256: { oid: "2.16.840.1.101.3.4.2.1", bytes: 32 },
  SHA384: { oid: "2.16.840.1.101.3.4.2.2", bytes: 48 },
  SHA512: { oid: "2.16.840.1.101.3.4.2.3", bytes: 64 },
};
/** By the tag of `CertStatus`. */
const STATUSES = ["good", "revoked", "unknown"] as const;

const CLOCK_TOLERANCE_MS = 5 * 60_000;
const MAX_AGE_MS = 7 * 86_400_000;
const LIFE_WITHOUT_NEXT_UPDATE_MS = 3600_000;

/** It has no nonce, since responders may sign their answers in advance. */
export function encodeRequest(id: CertificateId): Uint8Array {
  const { pki } = libraries();
  const request = new pki.OCSPRequest();
  request.tbsRequest.requestList = [new pki.Request({ reqCert: toCertId(id) })];
  return new Uint8Array(request.toSchema(true).toBER());
}

/** Without an issuer the signature goes unchecked: such an answer may be passed on, but never trusted. */
export function readResponse(der: Buffer, id: CertificateId, issuer: Certificate | null, nowMs: number): OcspAnswer {
  const response = decode(der);
  if (issuer && !signersOf(response, issuer, nowMs).some((signer) => isSignedBy(response, signer)))
    throw new Error("the answer is signed by neither the issuer nor its delegate");

  const wanted = toCertId(id);
  const single = response.tbsResponseData.responses.find(({ certID }) => certID.isEqual(wanted));
  if (!single) throw new Error("the answer is about another certificate");

  const thisUpdateMs = single.thisUpdate.getTime();
  const nextUpdateMs = single.nextUpdate?.getTime() ?? thisUpdateMs + LIFE_WITHOUT_NEXT_UPDATE_MS;
  const untilMs = Math.min(nextUpdateMs, thisUpdateMs + MAX_AGE_MS);
  if (thisUpdateMs > nowMs + CLOCK_TOLERANCE_MS) throw new Error("the answer is dated in the future");
  if (!(nowMs < untilMs)) throw new Error("the answer is out of date");
  const status = STATUSES[single.certStatus.idBlock.tagNumber] ?? "unknown";
  return { status, thisUpdateMs, untilMs, response: der.toString("base64") };
}

function decode(der: Buffer): BasicOCSPResponse {
  const { pki } = libraries();
  let code: number;
  try {
    const { responseStatus, responseBytes } = pki.OCSPResponse.fromBER(new Uint8Array(der));
    code = responseStatus.valueBlock.valueDec;
    if (code === 0 && responseBytes?.responseType === pki.id_PKIX_OCSP_Basic)
      return pki.BasicOCSPResponse.fromBER(new Uint8Array(responseBytes.response.valueBlock.valueHexView));
  } catch {
    throw new Error("the answer is not OCSP");
  }
  throw new Error(`the responder declined, with OCSP status ${code}`);
}

/** The issuer, and any responder to which it has itself delegated. */
function signersOf({ certs = [] }: BasicOCSPResponse, issuer: Certificate, nowMs: number): Certificate[] {
  const delegates = certs
    .map((enclosed) => readCertificate(new X509Certificate(Buffer.from(enclosed.toSchema().toBER()))))
    .filter((it) => it.maySignOcsp && !it.isUnusable && isInForce(it, nowMs) && isIssuedBy(it.x509, issuer.x509));
  return [issuer, ...delegates];
}

function isSignedBy(response: BasicOCSPResponse, { x509 }: Certificate): boolean {
  const { signatureAlgorithm, tbsResponseData, signature } = response;
  const digest = SIGNATURE_DIGESTS.get(signatureAlgorithm.algorithmId);
  try {
    return (
      digest !== undefined && verify(digest, tbsResponseData.tbsView, x509.publicKey, signature.valueBlock.valueHexView)
    );
  } catch {
    // The key is of another kind than the signature.
    return false;
  }
}

function toCertId({ hashAlgorithm, issuerNameHash, issuerKeyHash, serialNumber }: CertificateId): CertID {
  const { pki, asn1 } = libraries();
  const { oid, bytes } = HASHES[hashAlgorithm];
  const digits = (hex: string): string => {
    if (!/^[\da-f]{1,128}$/.test(plainHex(hex))) throw new Error("the certificate's id is not in hex");
    return plainHex(hex);
  };
  const octets = (hex: string): InstanceType<typeof asn1.OctetString> =>
    new asn1.OctetString({ valueHex: new Uint8Array(Buffer.from(digits(hex).padStart(bytes * 2, "0"), "hex")) });
  return new pki.CertID({
    hashAlgorithm: new pki.AlgorithmIdentifier({ algorithmId: oid, algorithmParams: new asn1.Null() }),
    issuerNameHash: octets(issuerNameHash),
    issuerKeyHash: octets(issuerKeyHash),
    serialNumber: asn1.Integer.fromBigInt(BigInt(`0x${digits(serialNumber)}`)),
  });
}
