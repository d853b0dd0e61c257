import { randomInt } from "node:crypto";
import { type Fields, integer } from "./lenient.ts";
import type { ConnectionLimits } from "./limits.ts";
import type { Handler, Notes } from "./protocol.ts";

interface ExpectedReport {
  /** Gives nothing if the report is too large, or if the charger falls silent before its last message. */
  whole(): Promise<Fields[] | undefined>;
  forget(): void;
}

export function newRequestId(): number {
  return randomInt(1, 2 ** 31);
}

/** Hears one message of a report. One that nobody waits for is dropped. */
export const reportPart: Handler = (payload, { notes, rawFrame }) => {
  notes.reports?.get(integer(payload.requestId) ?? -1)?.(payload, rawFrame.length);
  return {};
};

/** Listens from now on, as a report may overtake the answer to its request. */
export function expectReport(notes: Notes, requestId: number, limits: ConnectionLimits): ExpectedReport {
  const parts: Fields[] = [];
  const { promise, resolve } = Promise.withResolvers<Fields[] | undefined>();
  let totalBytes = 0;
  let silence: NodeJS.Timeout | undefined;
  notes.reports ??= new Map();
  notes.reports.set(requestId, (part, bytes) => {
    totalBytes += bytes;
    if (totalBytes > limits.maxReportBytes) return resolve(undefined);
    parts.push(part);
    silence?.refresh();
    if (String(part.tbc).toLowerCase() !== "true") resolve(parts);
  });
  return {
    whole() {
      silence = setTimeout(() => resolve(undefined), limits.callTimeoutMs).unref();
      return promise;
    },
    forget() {
      clearTimeout(silence);
      notes.reports?.delete(requestId);
    },
  };
}
