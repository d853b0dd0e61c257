import { randomInt } from "node:crypto";
import { type Fields, integer } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import type { Handler, SocketState } from "./protocol.ts";

export function newRequestId(): number {
  return randomInt(1, 2 ** 31);
}

/** Receives one message of a report. One that nobody waits for is dropped. */
export const reportPart: Handler = (payload, { state, rawFrame }) => {
  state.reports?.get(integer(payload.requestId) ?? -1)?.(payload, rawFrame.length);
  return {};
};

/** Listens from now on, as a report may arrive before the answer to its request. */
export function expectReport(state: SocketState, requestId: number, limits: ConnectionLimits) {
  const parts: Fields[] = [];
  const { promise, resolve } = Promise.withResolvers<Fields[] | undefined>();
  let totalBytes = 0;
  let timeout: NodeJS.Timeout | undefined;
  state.reports ??= new Map();
  state.reports.set(requestId, (part, bytes) => {
    totalBytes += bytes;
    if (totalBytes > limits.maxReportBytes) return resolve(undefined);
    parts.push(part);
    timeout?.refresh();
    if (String(part.tbc).toLowerCase() !== "true") resolve(parts);
  });
  return {
    /** Gives nothing if the report is too large, or if the charger stops sending before its last message. */
    complete() {
      timeout = setTimeout(() => resolve(undefined), limits.callTimeoutMs).unref();
      return promise;
    },
    dispose() {
      clearTimeout(timeout);
      state.reports?.delete(requestId);
    },
  };
}
