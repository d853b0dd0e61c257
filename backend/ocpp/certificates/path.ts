import { type Certificate, isInForce, nameOf } from "./certificate.ts";
import { isIssuedBy } from "./pem.ts";
import type { CertificateVerdict } from "./types.ts";

/** Why a certificate does not authorise. The reason is for the operator's log. */
export interface CertificateRejection {
  verdict: Exclude<CertificateVerdict, "accepted">;
  reason: string;
}

export interface Trust {
  roots: Certificate[];
  subAuthorities: Certificate[];
}

/** ISO 15118 allows two sub-authorities, and a cross-certificate makes a third. */
export const MAX_PATH_LENGTH = 5;

/** The path from a certificate to a root, with both ends. Each certificate on it is valid and within its constraints. */
export function findPath(start: Certificate, trust: Trust, nowMs: number): Certificate[] | CertificateRejection {
  let rejection: CertificateRejection | undefined;
  for (const path of pathsFrom([start], trust)) {
    const fault = faultOf(path, nowMs);
    if (!fault) return path;
    rejection ??= fault;
  }
  if (rejection) return rejection;

  const named = [...trust.roots, ...trust.subAuthorities].filter(({ x509 }) => start.x509.checkIssued(x509));
  return named.length > 0 && !named.some(({ x509 }) => isIssuedBy(start.x509, x509))
    ? { verdict: "badSignature", reason: `${nameOf(start)} is not signed by the issuer that it names` }
    : badChain(`${nameOf(start)} does not chain to a configured root`);
}

/** There can be several, as when an authority's certificate has been renewed. */
function* pathsFrom(path: Certificate[], trust: Trust): Generator<Certificate[]> {
  const last = path.at(-1) as Certificate;
  if (trust.roots.includes(last)) yield path;
  else if (path.length < MAX_PATH_LENGTH) {
    for (const issuer of [...trust.roots, ...trust.subAuthorities]) {
      // This also checks the issuer's key usage.
      if (!path.includes(issuer) && isIssuedBy(last.x509, issuer.x509)) yield* pathsFrom([...path, issuer], trust);
    }
  }
}

function faultOf(path: Certificate[], nowMs: number): CertificateRejection | undefined {
  for (const [index, certificate] of path.entries()) {
    const broken = (fault: string): CertificateRejection => badChain(`${nameOf(certificate)} ${fault}`);
    if (certificate.isUnusable) return broken("has a weak signature or an extension that is not supported");
    if (index > 0 && !certificate.isAuthority) return broken("is not an authority");
    const authoritiesBelow = path.slice(0, index).filter(({ isAuthority }) => isAuthority).length;
    if (authoritiesBelow > certificate.maxPathLength) return broken("allows fewer authorities below it");
  }
  const outOfDate = path.find((certificate) => !isInForce(certificate, nowMs));
  if (!outOfDate) return undefined;
  return outOfDate.x509.validToDate.getTime() < nowMs
    ? { verdict: "expired", reason: `${nameOf(outOfDate)} has expired` }
    : badChain(`${nameOf(outOfDate)} is not valid yet`);
}

export function badChain(reason: string): CertificateRejection {
  return { verdict: "badChain", reason };
}
