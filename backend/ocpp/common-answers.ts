import type { OCPP16, OCPP20 } from "typed-ocpp";
import type { BootInfo } from "./events.ts";
import { integer, present, text } from "./lenient.ts";
import type { MaintenanceTask } from "./notices.ts";
import type { CallContext, Handler } from "./protocol.ts";

/** Answers that are the same in every version. */

/** For a notification whose answer is empty, and that nothing here acts on. */
export const acknowledge: Handler = () => ({});

/** For a request for a service that we do not offer. */
export const reject: Handler = () => ({ status: "Rejected" });

export const heartbeat: Handler = (_payload, { clock }) => ({ currentTime: new Date(clock.nowMs()).toISOString() });

export const dataTransfer: Handler = async (payload, { events, stationId, version: ocppVersion }) => {
  const message = { vendorId: text(payload.vendorId) ?? "", messageId: text(payload.messageId), data: payload.data };
  const { status, data } = (await events.transferred?.({ stationId, ocppVersion, ...message })) ?? {
    status: "UnknownVendorId",
  };
  if (data === undefined || data === null) return { status };
  return { status, data: ocppVersion === "1.6" && typeof data !== "string" ? JSON.stringify(data) : data };
};

/** We sign only the certificate with which a charger logs in. One for vehicles to trust needs a V2G authority. */
export const signCertificate: Handler = async (payload, { events, stationId, version }) => {
  const pem = text(payload.csr);
  const isForLogin = /^ChargingStationCertificate$/i.test(
    text(payload.certificateType) ?? "ChargingStationCertificate",
  );
  const requestId = version === "2.1" ? integer(payload.requestId) : undefined;
  const isSigned = pem && isForLogin && (await events.certificateRequested?.(stationId, { pem, requestId }));
  return { status: isSigned ? "Accepted" : "Rejected" };
};

const MAX_STATUS_LENGTH = 50;
const MAX_LABEL_LENGTH = 255;

export function progressOf(task: MaintenanceTask): Handler {
  return async (payload, { events, stationId }) => {
    const status = text(payload.status)?.slice(0, MAX_STATUS_LENGTH);
    if (status) await events.notified(stationId, { type: "progress", task, status });
    return {};
  };
}

/** No boot is rejected: the station proved who it is when it connected. */
export async function answerBoot(
  labels: Record<keyof BootInfo, unknown>,
  { events, stationId, clock, limits, state }: CallContext,
): Promise<OCPP16.BootNotificationResponse & OCPP20.BootNotificationResponse> {
  const entries = Object.entries(labels).map(([name, value]) => [name, text(text(value)?.slice(0, MAX_LABEL_LENGTH))]);
  const isPending = (await events.booted(stationId, present(Object.fromEntries(entries)))) === "pending";
  state.pending = isPending ? { triggered: new Set() } : undefined;
  return {
    status: isPending ? "Pending" : "Accepted",
    currentTime: new Date(clock.nowMs()).toISOString(),
    interval: isPending ? limits.bootAgainSeconds : limits.heartbeatSeconds,
  };
}
