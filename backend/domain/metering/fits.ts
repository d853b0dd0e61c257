import { createHash } from "node:crypto";
import { timestampMeaningsMs } from "../time/timestamp.ts";
import type { ChargerMessage, ReceivedMessage } from "./charger-message.ts";
import { meter } from "./meter.ts";
import { contentOf } from "./timeline.ts";
import { CLOCK_TOLERANCE_MS, deliverableWh, REGISTER_ROUNDING_WH, SAMPLE_ROUNDING_WH } from "./tolerances.ts";
import type { Metered, MeteringContext } from "./types.ts";

/** A clock that shows a time before this was never set. */
const CLOCK_SET_SINCE_MS = Date.UTC(2015, 0, 1);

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
  const earliestMs = Math.min(metered.startedAtMs, metered.startStampedAtMs ?? metered.startedAtMs);
  if (stampedMs !== undefined && stampedMs < earliestMs - CLOCK_TOLERANCE_MS) {
    if (stampedMs >= CLOCK_SET_SINCE_MS || closingWh <= openingRegisterWh) return false;
  }

  const roundingWh = latestRegisterWh > openingRegisterWh ? SAMPLE_ROUNDING_WH : REGISTER_ROUNDING_WH;
  const roomWh =
    deliverableWh(context.ratedPowerW, stop.receivedAtMs - context.authorizedAtMs) - metered.usage.energyWh;
  return closingWh >= latestRegisterWh - roundingWh && closingWh <= latestRegisterWh + Math.max(0, roomWh);
}
