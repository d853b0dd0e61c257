import { readEmaid } from "../../domain/sessions/card.ts";
import { type Certificate, nameOf, readCertificate } from "./certificate.ts";
import { certificateIdFor, namesCertificate, namesIssuer } from "./id.ts";
import { badChain, type CertificateRejection, findPath, MAX_PATH_LENGTH, type Trust } from "./path.ts";
import { readPem } from "./pem.ts";
import type { AskResponder } from "./responders.ts";
import type { ContractProof, StatusQuery } from "./types.ts";

/** A certificate whose status must be good. */
type StatusCheck = StatusQuery & { name: string; issuer: Certificate };

const MAX_CHAIN_CHARACTERS = 20_000;

/** Gives nothing if the proof shows a contract certificate that is in force under a configured root. */
export async function refuseContract(
  { trust, askResponder }: { trust: Trust; askResponder: AskResponder },
  emaid: string,
  { chain, hashData }: ContractProof,
  nowMs: number,
): Promise<CertificateRejection | undefined> {
  const checks = chain
    ? checksFromChain(trust, emaid, chain, hashData, nowMs)
    : checksFromHashData(trust, hashData, nowMs);
  if (!Array.isArray(checks)) return checks;

  const rejections = await Promise.all(
    checks.map(async ({ name, issuer, ...query }): Promise<CertificateRejection | undefined> => {
      try {
        const { status } = await askResponder(query, issuer);
        if (status === "revoked") return { verdict: "revoked", reason: `${name} is revoked` };
        return status === "good" ? undefined : badChain(`the responder does not know ${name}`);
      } catch (error) {
        return badChain(`${name} has no status: ${(error as Error).message}`);
      }
    }),
  );
  return rejections.find((rejection) => rejection?.verdict === "revoked") ?? rejections.find(Boolean);
}

function checksFromChain(
  trust: Trust,
  emaid: string,
  chain: string,
  hashData: StatusQuery[],
  nowMs: number,
): StatusCheck[] | CertificateRejection {
  let presented: Certificate[];
  try {
    const all = chain.length <= MAX_CHAIN_CHARACTERS ? readPem(chain) : undefined;
    if (!all || all.length > MAX_PATH_LENGTH) return badChain("the chain is too long");
    presented = all.map(readCertificate);
  } catch {
    return { verdict: "missing", reason: "the chain cannot be read as PEM" };
  }

  const leaf = presented.find(({ isAuthority }) => !isAuthority);
  if (!leaf?.maySign) return badChain("the chain holds no contract certificate that may sign");
  const path = findPath(leaf, { ...trust, subAuthorities: [...trust.subAuthorities, ...presented] }, nowMs);
  if (!Array.isArray(path)) return path;
  if (readEmaid(leaf.commonName ?? "") !== emaid) return badChain(`the certificate is that of ${nameOf(leaf)}`);
  return statusChecksOf(path, hashData);
}

/** Hash data names no eMAID and no dates. It shows only that one of our authorities confirms a serial number. */
function checksFromHashData(
  trust: Trust,
  hashData: StatusQuery[],
  nowMs: number,
): StatusCheck[] | CertificateRejection {
  const authorities = [...trust.roots, ...trust.subAuthorities];
  const [leaf, ...others] = hashData.filter(({ id }) => !authorities.some((it) => namesCertificate(id, it)));
  if (!leaf) return { verdict: "missing", reason: "the hash data names no contract certificate" };

  const issuers = others.length === 0 ? authorities.filter((authority) => namesIssuer(leaf.id, authority)) : [];
  const paths = issuers.map((issuer) => findPath(issuer, trust, nowMs));
  const path =
    paths.find(Array.isArray) ?? paths[0] ?? badChain("the hash data names an authority that is not configured");
  if (!Array.isArray(path)) return path;

  const issuer = path[0] as Certificate;
  const id = certificateIdFor(issuer, leaf.id.serialNumber);
  return [{ ...leaf, id, issuer, name: "the contract certificate" }, ...statusChecksOf(path, hashData)];
}

/** The responder that the charger suggests is used only for a certificate that names no responder itself. */
function statusChecksOf(path: Certificate[], hashData: StatusQuery[]): StatusCheck[] {
  return path.flatMap((certificate, index) => {
    const issuer = path[index + 1];
    const suggested = hashData.find(({ id }) => namesCertificate(id, certificate))?.responderUrls ?? [];
    const responderUrls = certificate.responderUrls.length > 0 ? certificate.responderUrls : suggested;
    if (!issuer || responderUrls.length === 0) return [];
    return [
      { id: certificateIdFor(issuer, certificate.x509.serialNumber), responderUrls, issuer, name: nameOf(certificate) },
    ];
  });
}
