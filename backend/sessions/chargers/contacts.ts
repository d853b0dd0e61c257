import { MINUTE_MS } from "../../domain/time/units.ts";

/** A charger has sent its queue within this time of its return. */
const QUEUE_SENT_WITHIN_MS = 15 * MINUTE_MS;
/** A connection this brief may have ended before the queue was sent. */
const BRIEF_CONNECTION_MS = MINUTE_MS;

/** A time in which a charger was out of reach. It begins at -Infinity if this process had not heard it before. */
export interface Absence {
  fromMs: number;
  toMs: number;
}

interface Contact extends Absence {
  heardAtMs: number;
  /** When it was last heard before its present connection. */
  silentSinceMs: number;
}

/** When this process has heard from each charger. Heartbeats are too many to store, but they show who was in reach. */
export class Contacts {
  readonly #stations = new Map<string, Contact>();

  /** @param isFirst Whether it is the first message of its connection. */
  noteMessage(stationId: string, nowMs: number, isFirst: boolean): void {
    const known = this.#stations.get(stationId);
    if (known && !isFirst) {
      known.heardAtMs = nowMs;
      return;
    }
    const wasBrief = known && known.heardAtMs - known.toMs < BRIEF_CONNECTION_MS;
    const fromMs = (wasBrief ? known.fromMs : known?.heardAtMs) ?? -Infinity;
    const silentSinceMs = known?.heardAtMs ?? -Infinity;
    this.#stations.set(stationId, { fromMs, toMs: nowMs, heardAtMs: nowMs, silentSinceMs });
  }

  /** A charger holds its queue back behind a message that we refuse, just as if it were still out of reach. */
  noteRefusal(stationId: string, nowMs: number): void {
    const known = this.#stations.get(stationId);
    if (!known) return;
    known.fromMs = this.recentAbsence(stationId, nowMs)?.fromMs ?? nowMs;
    known.toMs = nowMs;
  }

  /** When the charger's present connection began. */
  connectedAtMs(stationId: string): number | undefined {
    return this.#stations.get(stationId)?.toMs;
  }

  /** When the charger was last heard before its present connection. */
  silentSinceMs(stationId: string): number {
    return this.#stations.get(stationId)?.silentSinceMs ?? -Infinity;
  }

  /** The charger's last absence, while messages from that time may still come. */
  recentAbsence(stationId: string, nowMs: number): Absence | undefined {
    const known = this.#stations.get(stationId);
    return known && nowMs - known.toMs <= QUEUE_SENT_WITHIN_MS ? known : undefined;
  }
}
