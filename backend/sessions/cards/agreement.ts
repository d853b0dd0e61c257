import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { hasClock, stampOf } from "../../domain/metering/timeline.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { isNeverDearer, type Terms, termsAt } from "../../domain/sessions/agreed-terms.ts";
import type { Tap } from "../../domain/sessions/card.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { Db } from "../../store/schema.ts";
import type { Station } from "../../store/stations/stations.ts";
import type { Absence } from "../chargers/contacts.ts";
import { findTermsHistory } from "../deposits/terms.ts";

/* When the driver of a card's start agreed to it, and at which price. */

/** How long after a tap the charge that it allowed can begin. */
const TAP_LASTS_MS = 15 * 60_000;
/** A start that arrives later than this would leave too little of the 72 hours in which it must settle. */
export const MAX_BACKLOG_MS = 48 * 3600_000;
/** For how long after a charger's return a new message may arrive before its queue. */
const OVERTAKES_WITHIN_MS = 60_000;

export interface Agreement {
  atMs: number;
  tariffId: number;
  /** The tap that it rests on, if we saw that. */
  tap?: Tap;
}

/** A card's start, and what we know around it. */
export interface CardStart {
  station: Station;
  message: ReceivedMessage;
  /** The card's unused taps at the station, the newest first. */
  taps: Tap[];
  absence: Absence | undefined;
}

/** The tap that allowed this start. A start that was queued offline counts from it, if its own timestamp agrees. */
export function agreementByTap(start: CardStart): Agreement | undefined {
  const { station, message, absence } = start;
  const { receivedAtMs } = message;
  const stampedMs = stampOf(message, station.timeZone) ?? Infinity;
  const taps = possibleTaps(start);
  // A newer tap replaces an older one, unless the older one's start may still have been in the charger's queue.
  const mayHaveWaited = ({ atMs }: Tap): boolean => atMs < (absence?.toMs ?? -Infinity);
  const confirmed = taps
    .filter((tap, index) => (index === 0 || mayHaveWaited(tap)) && receivedAtMs - tap.atMs < MAX_BACKLOG_MS)
    .find(({ atMs }) => stampedMs >= atMs - CLOCK_TOLERANCE_MS && stampedMs <= atMs + TAP_LASTS_MS);
  if (confirmed) return { atMs: confirmed.atMs, tariffId: confirmed.tariffId, tap: confirmed };
  const [tap] = taps;
  if (!tap || receivedAtMs - tap.atMs > TAP_LASTS_MS) return undefined;
  return { atMs: mayHaveWaited(tap) ? tap.atMs : receivedAtMs, tariffId: tap.tariffId, tap };
}

/** A charger that has just come back may ask about a card before it has sent that card's earlier start. */
function possibleTaps(start: CardStart): Tap[] {
  const { station, message, absence, taps } = start;
  const stampedMs = queuedAtMs(start);
  if (!absence || stampedMs === undefined || !hasClock(message, station.timeZone)) return taps;
  const fromMs = Math.max(absence.toMs, stampedMs + CLOCK_TOLERANCE_MS);
  return taps.filter(({ atMs }) => atMs < fromMs || atMs > absence.toMs + OVERTAKES_WITHIN_MS);
}

/**
 * A charger that is offline accepts a card by itself, and only its own clock says when. The price of that time does not
 * count if it has fallen since, or an owner's charger could claim any earlier price.
 */
export async function agreementWithoutTap(db: Db, start: CardStart): Promise<Agreement> {
  const { station, message, absence } = start;
  const { receivedAtMs } = message;
  const present = { atMs: receivedAtMs, tariffId: station.tariffId };
  if (!absence) return present;
  const history = await findTermsHistory(db, station.key);
  const earliestMs = Math.max(absence.fromMs - TAP_LASTS_MS, receivedAtMs - MAX_BACKLOG_MS);
  const stampedMs = queuedAtMs(start);
  const tappedAtMs = possibleTaps(start)[0]?.atMs;
  const isFresh = Math.abs((stampOf(message, station.timeZone) ?? 0) - receivedAtMs) <= CLOCK_TOLERANCE_MS;
  const times = [stampedMs, isFresh ? receivedAtMs : tappedAtMs];
  const atMs = times.find((candidateMs) => candidateMs && candidateMs > earliestMs);
  // A start with no time at all may have waited in a queue through any change of price.
  if (!atMs) return { ...present, tariffId: await lowest(db, history, earliestMs, receivedAtMs, station.tariffId) };

  const earlier = termsAt(history, atMs);
  if (!earlier?.isOpen) return present;
  // The card may have been shown well before the cable was in.
  const tariffId = await lowest(db, history, atMs - TAP_LASTS_MS, atMs, earlier.tariffId);
  const hasFallen = isNeverDearer(await getTariff(db, station.tariffId), await getTariff(db, tariffId));
  if (!hasFallen) return { atMs, tariffId };
  // A stamp from before the card's tap here shows only that the clock is behind.
  return atMs === stampedMs && atMs <= (tappedAtMs ?? 0) ? present : { ...present, atMs };
}

/** A start's own time, if the charger was out of reach then. Any other time in the past is that of a slow clock. */
export function queuedAtMs({ station, message, absence }: CardStart): number | undefined {
  const stampedMs = stampOf(message, station.timeZone);
  if (!absence || stampedMs === undefined) return undefined;
  return stampedMs >= absence.fromMs - CLOCK_TOLERANCE_MS && stampedMs < absence.toMs ? stampedMs : undefined;
}

/** Doubt favours the driver: of the tariffs in force in a span of time, one that is never dearer replaces `tariffId`. */
async function lowest(db: Db, history: Terms[], fromMs: number, toMs: number, tariffId: number): Promise<number> {
  let lowestId = tariffId;
  for (const [index, terms] of history.entries()) {
    if (!terms.isOpen || terms.fromMs > toMs || (history[index + 1]?.fromMs ?? Infinity) <= fromMs) continue;
    if (isNeverDearer(await getTariff(db, terms.tariffId), await getTariff(db, lowestId))) lowestId = terms.tariffId;
  }
  return lowestId;
}
