import { createHash } from "node:crypto";
import { timestampMeaningsMs } from "../time/timestamp.ts";
import type { ChargerMessage, ReceivedMessage } from "./charger-message.ts";
import { meter } from "./meter.ts";
import { contentOf, stampOf } from "./timeline.ts";
import {
  CLOCK_SET_SINCE_MS,
  CLOCK_TOLERANCE_MS,
  deliverableWh,
  REGISTER_ROUNDING_WH,
  SAMPLE_ROUNDING_WH,
} from "./tolerances.ts";
import type { Metered, MeteringContext } from "./types.ts";

/** 32 hex digits, equal for messages with the same content whatever their message id and time of receipt. */
export function fingerprint(message: ChargerMessage): string {
  return createHash("sha256").update(contentOf(message)).digest("hex").slice(0, 32);
}

/** Whether a stop with no usable transaction id can be the end of this open session, by its time and its register. */
export function fits(stop: ReceivedMessage, metered: Metered, context: MeteringContext): boolean {
  const { openingRegisterWh, latestRegisterWh } = metered;
  const stampedMs = timestampMeaningsMs(stop.timestamp, context.timeZone).at(-1);
  const closingWh = meter([stop], context).latestRegisterWh;
  if (metered.ended || closingWh === undefined || openingRegisterWh === undefined || latestRegisterWh === undefined) {
    return false;
  }
  // A stop from before the session is another's, unless the clock was as far behind at the start,
  // or has been reset and the register has moved on.
  const { startedAtMs, startStampedAtMs = startedAtMs, sources } = metered;
  const wasSetSince = startStampedAtMs < CLOCK_SET_SINCE_MS && (stampedMs ?? 0) >= CLOCK_SET_SINCE_MS;
  const earliestMs = wasSetSince ? context.authorizedAtMs : Math.min(startedAtMs, startStampedAtMs);
  if (stampedMs !== undefined && stampedMs < earliestMs - CLOCK_TOLERANCE_MS) {
    if (stampedMs >= CLOCK_SET_SINCE_MS || closingWh <= openingRegisterWh) return false;
  }

  const roundingWh = latestRegisterWh > openingRegisterWh ? SAMPLE_ROUNDING_WH : REGISTER_ROUNDING_WH;
  // A charge that nobody paid for has no authorisation to bound it, and would otherwise have room for any register.
  const openedAtMs = metered.startStampedAtMs ?? (sources[0] && stampOf(sources[0], context.timeZone));
  const stampedStartMs = Math.min(startedAtMs, openedAtMs ?? -Infinity);
  const sinceMs = Math.max(context.authorizedAtMs, stampedStartMs - CLOCK_TOLERANCE_MS);
  const roomWh = deliverableWh(context.ratedPowerW, stop.receivedAtMs - sinceMs) - metered.usage.energyWh;
  return closingWh >= latestRegisterWh - roundingWh && closingWh <= latestRegisterWh + Math.max(0, roomWh);
}

/** The same if the stop's register is in whole kWh, as it may be from a charger whose samples are in kWh. */
export function fitsInKwh(stop: ReceivedMessage, metered: Metered, context: MeteringContext): boolean {
  const { sources, latestRegisterWh = 0 } = metered;
  const fromWh = Number(stop.registerWh) * 1000;
  const hasKwhSamples = sources.some(({ samples }) => samples.some(({ unit }) => /^\s*kwh/i.test(unit ?? "")));
  if (!hasKwhSamples || !(latestRegisterWh < fromWh + 1000)) return false;
  return fits({ ...stop, registerWh: String(Math.max(fromWh, latestRegisterWh)) }, metered, context);
}
