import { hasPreviousOwnersLogin } from "../domain/stations/hand-over.ts";
import { issueCertificate } from "../ocpp/certificates/issue.ts";
import type { CertificateRequest } from "../ocpp/events.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { guards } from "../store/guards.ts";
import { updateStation } from "../store/stations/stations.ts";
import { noteCondition } from "./alerts.ts";
import type { CommandContext } from "./commands/command.ts";
import { sendAndCheck } from "./commands/send.ts";
import { findTarget } from "./commands/target.ts";
import type { StationsContext } from "./context.ts";
import { onNotice } from "./notices.ts";
import { hasCode } from "./power/calls.ts";
import { getStation, pendingFingerprintsOf } from "./settings.ts";

/* A charger may go on using its old certificate for some time. So both let it in, until it first uses the new one. */

const MAX_PENDING = 5;

/** Signs a charger's request, and sends it the certificate after the reply. Says whether it did. */
export async function onCertificateRequest(
  context: CommandContext,
  stationId: string,
  { pem, requestId }: CertificateRequest,
): Promise<boolean> {
  const { chargerAuthority, store, clock, logger } = context;
  const station = await getStation(store.db, stationId);
  let issued: ReturnType<typeof issueCertificate>;
  try {
    if (!chargerAuthority) throw new Error("the operator has set up no authority for chargers");
    if (hasPreviousOwnersLogin(station)) throw new Error("it still has its previous owner's login");
    issued = issueCertificate(chargerAuthority, pem, stationId, clock.nowMs());
  } catch (error) {
    await report(context, stationId, "Refused", `We refused its request: ${errorSummary(error)}.`);
    return false;
  }

  const { fingerprint256: fingerprint, serialNumber } = issued.x509;
  // Stored first, since the charger may install it and reconnect without an answer.
  await editPending(context, stationId, (pending) => [...pending, fingerprint].slice(-MAX_PENDING));
  logger.info({ stationId, fingerprint, serialNumber }, "a charger's certificate was issued");
  const logFailure = (error: unknown): void =>
    logger.warn({ stationId, cause: errorSummary(error) }, "the delivery of a certificate was not recorded");
  setImmediate(() => deliver(context, stationId, issued.pem, fingerprint, requestId).catch(logFailure));
  return true;
}

async function deliver(
  context: CommandContext,
  stationId: string,
  chain: string,
  fingerprint: string,
  requestId: number | undefined,
): Promise<void> {
  try {
    const target = await findTarget(context, stationId);
    await sendAndCheck(target, target.protocol.certificates.deliver(chain, requestId));
  } catch (error) {
    if (hasCode(error, "noAnswer")) return report(context, stationId, "Sent");
    await editPending(context, stationId, (pending) => pending.filter((other) => other !== fingerprint));
    return report(context, stationId, "Failed", errorSummary(error));
  }
  if (pendingFingerprintsOf(await getStation(context.store.db, stationId)).includes(fingerprint))
    await report(context, stationId, "Installed");
}

/** Pins the certificate, so that the older ones let nobody in. */
export async function noteCertificateUsed(context: StationsContext, id: string, fingerprint: string): Promise<void> {
  await context.store.write(
    async ({ db }) => {
      const pending = pendingFingerprintsOf(await getStation(db, id));
      const index = pending.indexOf(fingerprint);
      const newer = pending.slice(index + 1).join(" ") || null;
      if (index >= 0) await updateStation(db, id, { certificateFingerprint: fingerprint, pendingFingerprints: newer });
    },
    { guard: guards.station(id) },
  );
  await report(context, id, "InUse");
}

function editPending({ store }: StationsContext, id: string, edit: (pending: string[]) => string[]): Promise<void> {
  return store.write(
    async ({ db }) => {
      const pending = edit(pendingFingerprintsOf(await getStation(db, id)));
      await updateStation(db, id, { pendingFingerprints: pending.join(" ") || null });
    },
    { guard: guards.station(id) },
  );
}

async function report(context: StationsContext, stationId: string, status: string, failure?: string): Promise<void> {
  await onNotice(context, stationId, { type: "progress", task: "certificate", status });
  const fault = {
    code: "certificateNotRenewed",
    summary: "The charger's certificate was not renewed",
    detail: failure,
  };
  await noteCondition(context, stationId, {
    connectorId: 0,
    source: "server",
    subject: "certificate",
    fault: failure === undefined ? undefined : fault,
  });
}
