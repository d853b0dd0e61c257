import { X509Certificate } from "node:crypto";
import { z } from "zod";
import { CERTIFICATE_TYPES, type CertificateType } from "../../domain/stations/certificate-types.ts";
import { type Certificate, nameOf, readCertificate } from "../../ocpp/certificates/certificate.ts";
import { namesCertificate } from "../../ocpp/certificates/id.ts";
import { readPem } from "../../ocpp/certificates/pem.ts";
import { HASH_ALGORITHMS, type InstalledCertificate } from "../../ocpp/certificates/types.ts";
import { text } from "../../ocpp/lenient.ts";
import { Problem } from "../../platform/problem.ts";
import { findSentCertificates, noteCertificate } from "../../store/stations/certificates.ts";
import { defineCommand, statusResult, type Target } from "./command.ts";
import { startTask } from "./maintenance.ts";
import { requireStatus, send, sendAndCheck, unsupported } from "./send.ts";

const MAX_LISTED = 200;

const certificateType = z.enum(CERTIFICATE_TYPES);
const certificateId = z.strictObject({
  hashAlgorithm: z.enum(HASH_ALGORITHMS),
  issuerNameHash: z.string().max(128),
  issuerKeyHash: z.string().max(128),
  serialNumber: z.string().max(40),
});
const certificateSchema = z.object({
  type: certificateType,
  id: certificateId,
  name: z.string().nullable().describe("Known only for a certificate that was installed from here"),
  expiresAt: z.iso.datetime().nullable(),
});

export type CertificateView = z.input<typeof certificateSchema>;

const root = z
  .string()
  .max(20_000)
  .describe("One authority's certificate, in PEM")
  .superRefine((pem, context) => {
    try {
      readRoot(pem);
    } catch (error) {
      context.addIssue({ code: "custom", message: (error as Error).message });
    }
  });

export const installCertificate = defineCommand({
  name: "install-certificate",
  summary: "Install a root certificate",
  input: z.strictObject({ type: certificateType.exclude(["v2gChain"]), certificate: root }),
  result: statusResult,
  idempotent: true,
  async run(target, { type, certificate }) {
    const { store, station, clock } = target;
    const { x509 } = readRoot(certificate);
    if (x509.validToDate.getTime() < clock.nowMs()) {
      const day = x509.validToDate.toISOString().slice(0, 10);
      throw new Problem("invalid", "certificateExpired", `The certificate expired on ${day}. Nothing was sent.`);
    }
    const pem = x509.toString();
    const payload = { certificateType: requireTypeName(target, type), certificate: pem };
    // Stored first, since a charger that gives no answer may have installed it.
    const row = { stationId: station.id, fingerprint: x509.fingerprint256, pem, sentAtMs: clock.nowMs() };
    await store.write(({ db }) => noteCertificate(db, row));
    return sendAndCheck(target, { action: "InstallCertificate", payload });
  },
});

export const listCertificates = defineCommand({
  name: "list-certificates",
  summary: "List the installed certificates",
  readOnly: true,
  input: z.strictObject({ type: certificateType.optional() }),
  result: z.object({ certificates: z.array(certificateSchema) }),
  idempotent: true,
  singleOnly: true,
  async run(target, { type }) {
    if (type) requireTypeName(target, type);
    const installed = (await findInstalled(target, type)).slice(0, MAX_LISTED);
    const pems = await findSentCertificates(target.store.db, target.station.id);
    const sent = pems.map((pem) => readCertificate(new X509Certificate(pem)));
    const certificates = installed.map((each) => {
      const known = sent.find((certificate) => namesCertificate(each.id, certificate));
      return { ...each, name: known ? nameOf(known) : null, expiresAt: known?.x509.validToDate.toISOString() ?? null };
    });
    return { certificates };
  },
});

export const deleteCertificate = defineCommand({
  name: "delete-certificate",
  summary: "Delete an installed certificate",
  input: z.strictObject({ certificateId: certificateId.describe("The id that list-certificates gave") }),
  result: statusResult,
  async run(target, { certificateId: certificateHashData }) {
    const { payload } = await send(target, { action: "DeleteCertificate", payload: { certificateHashData } });
    if (text(payload.status) === "NotFound")
      throw new Problem("notFound", "unknownCertificate", "The charger has no such certificate.");
    return { status: requireStatus(payload) };
  },
});

export const renewCertificate = defineCommand({
  name: "renew-certificate",
  summary: "Have the charger ask for a new client certificate, which the operator's authority signs",
  input: z.strictObject({}),
  result: statusResult,
  async run(target) {
    if (!target.chargerAuthority)
      throw new Problem("conflict", "unsupported", "The operator has set up no authority for chargers' certificates.");
    const call = target.protocol.certificates.triggerRenewal();
    return startTask(target, "certificate", call, (answer) => ({ status: requireStatus(answer) }));
  },
});

function readRoot(pem: string): Certificate {
  const [x509, ...others] = readPem(pem);
  if (others.length > 0) throw new Error(`it holds ${others.length + 1} certificates: install one at a time`);
  if (!x509.ca) throw new Error("it is not an authority's certificate");
  return readCertificate(x509);
}

function requireTypeName(target: Target, type: CertificateType): string {
  const name = target.protocol.certificates.typeNames[type];
  if (!name) throw unsupported(target, `certificates of the type ${type}`);
  return name;
}

async function findInstalled(target: Target, type: CertificateType | undefined): Promise<InstalledCertificate[]> {
  const installed = [];
  for (const { call, read } of target.protocol.certificates.list(type)) {
    const { payload } = await send(target, call);
    requireStatus(payload, ["Accepted", "NotFound"]);
    installed.push(read(payload));
  }
  return installed.flat();
}
