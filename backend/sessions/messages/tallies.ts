import { randomBytes } from "node:crypto";
import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import type { Tally } from "../../domain/metering/tally.ts";
import type { MeteringContext } from "../../domain/metering/types.ts";
import type { Payer, PowerLimits } from "../../domain/metering/when-to-stop.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { TransactionReply } from "../../ocpp/events.ts";
import type { Guard } from "../../store/guards.ts";

/** What a message says of whose it is. */
export type Heading = Pick<
  ChargerMessage,
  "transactionId" | "connectorId" | "token" | "remoteStartId" | "sequenceNumber"
>;

/** A reading that needed all the rules to find its session. The next with the same heading goes the same way. */
export interface Precedent {
  heading: Heading;
  reply: TransactionReply;
  /** When its card expires. */
  untilMs: number;
}

/** What the readings of a running session leave as it is. */
export interface Running
  extends Pick<Session, "id" | "number" | "driver" | "owner" | "connectorId" | "transactionId" | "budget"> {
  stationId: string;
  guard: Guard;
  context: MeteringContext & PowerLimits;
  payer: Payer;
  /** Its charger has been told to stop. */
  isStopping: boolean;
  precedents: Precedent[];
}

/** All that a reading needs of its session. It counts only while the session's row has its stamp. */
export interface Tallied extends Pick<Session, "dueAtMs" | "stateOfChargePercent"> {
  session: Running;
  stamp: string;
  tally: Tally;
}

/** A tally that goes unused for one to two of these is dropped, as its session may have ended on another node. */
const GENERATION_MS = 30 * 60_000;

/** The tallies that this node has made, by station. One that is missing costs only a judging in full. */
export class Tallies {
  #recent = new Map<string, Tallied[]>();
  #earlier = new Map<string, Tallied[]>();
  #turnedAtMs = performance.now();
  readonly #prefix = randomBytes(9).toString("base64url");
  #stamps = 0;

  /** No other process makes the same. */
  newStamp(): string {
    return this.#prefix + this.#stamps++;
  }

  at(stationId: string): readonly Tallied[] {
    return this.#recent.get(stationId) ?? this.#earlier.get(stationId) ?? [];
  }

  of({ id, stationId }: Pick<Session, "id" | "stationId">): Tallied | undefined {
    return this.at(stationId ?? "").find(({ session }) => session.id === id);
  }

  keep(tallied: Tallied): void {
    const { stationId, id, transactionId } = tallied.session;
    const others = this.at(stationId).filter(
      ({ session }) => session.id !== id && session.transactionId !== transactionId,
    );
    others.push(tallied);
    this.#recent.set(stationId, others);
  }

  drop(stationId: string, sessionId: string): void {
    const others = this.at(stationId).filter(({ session }) => session.id !== sessionId);
    this.#earlier.delete(stationId);
    if (others.length > 0) this.#recent.set(stationId, others);
    else this.#recent.delete(stationId);
  }

  /** Call it when a message may have begun, moved or ended one of the station's sessions. */
  dropPrecedents(stationId: string): void {
    for (const { session } of this.at(stationId)) session.precedents = [];
  }

  dropUnused(): void {
    if (performance.now() - this.#turnedAtMs < GENERATION_MS) return;
    [this.#earlier, this.#recent, this.#turnedAtMs] = [this.#recent, new Map(), performance.now()];
  }
}
