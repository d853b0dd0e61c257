import type { OCPP20, OCPP21 } from "typed-ocpp";
import { type ContractProof, type Failure, readCertificateId, type StatusQuery } from "../certificates/types.ts";
import type { Authorization } from "../events.ts";
import { choice, type Fields, fields, integer, list, text } from "../lenient.ts";
import { type CallContext, PayloadError } from "../protocol.ts";

const MAX_CHAIN_LENGTH = 4;
const MAX_REASON_LENGTH = 512;

const CERTIFICATE_STATUSES = {
  accepted: "Accepted",
  missing: "NoCertificateAvailable",
  badSignature: "SignatureError",
  badChain: "CertChainError",
  expired: "CertificateExpired",
  revoked: "CertificateRevoked",
} as const;
const CHAIN_STATUSES = { good: "Good", revoked: "Revoked", unknown: "Unknown" } as const;

export function readContractProof(payload: Fields): ContractProof | undefined {
  const chain = text(payload.certificate);
  const hashData = list(payload.iso15118CertificateHashData).slice(0, MAX_CHAIN_LENGTH).map(readQuery);
  return chain || hashData.length > 0 ? { chain, hashData } : undefined;
}

/** A valid certificate whose eMAID is not linked, or no longer valid, is a cancelled contract. An empty deposit is not. */
export function certificateStatus({ verdict, certificate }: Authorization) {
  const isCancelled = certificate === "accepted" && verdict !== "accepted" && verdict !== "noCredit";
  return isCancelled ? "ContractCancelled" : certificate && CERTIFICATE_STATUSES[certificate];
}

/** "Accepted" says that there is an answer, not that the answer is good. */
export async function getCertificateStatus(
  payload: Fields,
  { events, stationId, version }: CallContext,
): Promise<OCPP20.GetCertificateStatusResponse> {
  const answer = await events.certificateStatus(stationId, readQuery(fields(payload.ocspRequestData)), "vehicle");
  if ("failure" in answer) return failed(answer);
  if (answer.response.length > (version === "2.1" ? 18_000 : 5500)) return failed(tooLarge(version));
  return { status: "Accepted", ocspResult: answer.response };
}

export async function getCertificateChainStatus(
  payload: Fields,
  { events, stationId, clock }: CallContext,
): Promise<OCPP21.GetCertificateChainStatusResponse> {
  const requests = list(payload.certificateStatusRequests).slice(0, MAX_CHAIN_LENGTH);
  if (requests.length === 0) throw new PayloadError("certificateStatusRequests is missing");
  const statuses = requests.map(async ({ certificateHashData, source, urls }) => {
    const query = { id: readCertificateId(certificateHashData), responderUrls: texts(urls) };
    const answer = source === "CRL" ? undefined : await events.certificateStatus(stationId, query, "us");
    const found = answer && "status" in answer ? answer : undefined;
    return {
      certificateHashData: query.id,
      source: source === "CRL" ? "CRL" : "OCSP",
      status: found ? CHAIN_STATUSES[found.status] : "Failed",
      nextUpdate: new Date(found?.untilMs ?? clock.nowMs()).toISOString(),
    };
  });
  return { certificateStatus: await Promise.all(statuses) } as OCPP21.GetCertificateChainStatusResponse;
}

export async function get15118EvCertificate(
  payload: Fields,
  { events, stationId, version }: CallContext,
): Promise<OCPP21.Get15118EVCertificateResponse> {
  const refuse = (failure: Failure): OCPP21.Get15118EVCertificateResponse => ({ ...failed(failure), exiResponse: "" });
  const action = choice(payload.action, { install: "Install", update: "Update" } as const);
  const [iso15118SchemaVersion, exiRequest] = [text(payload.iso15118SchemaVersion), text(payload.exiRequest)];
  if (!action || !iso15118SchemaVersion || !exiRequest)
    return refuse({ failure: "InvalidValue", reason: "action, iso15118SchemaVersion and exiRequest are required" });

  const answer = await events.evCertificate(stationId, {
    action,
    iso15118SchemaVersion,
    exiRequest,
    maximumContractCertificateChains: integer(payload.maximumContractCertificateChains),
    prioritizedEMAIDs: payload.prioritizedEMAIDs ? texts(payload.prioritizedEMAIDs) : undefined,
  });
  if ("failure" in answer) return refuse(answer);
  const { exiResponse, remainingContracts } = answer;
  if (exiResponse.length > (version === "2.1" ? 17_000 : 5600)) return refuse(tooLarge(version));
  return { status: "Accepted", exiResponse, remainingContracts: version === "2.1" ? remainingContracts : undefined };
}

function readQuery(request: Fields): StatusQuery {
  return { id: readCertificateId(request), responderUrls: texts(request.responderURL) };
}

function texts(value: unknown): string[] {
  return [value].flat().flatMap((each) => text(each) ?? []);
}

function tooLarge(version: string): Failure {
  return { failure: "TooLarge", reason: `the answer is longer than OCPP ${version} can carry` };
}

function failed({ failure, reason }: Failure) {
  const statusInfo = { reasonCode: failure, additionalInfo: reason.slice(0, MAX_REASON_LENGTH) };
  return { status: "Failed", statusInfo } as const;
}
