import { setTimeout as sleep } from "node:timers/promises";
import { RateLimited } from "../../contract/rpc-errors.ts";

/** The gap between requests after a first refusal: ten a second is within every free plan that we know. */
const FIRST_GAP_MS = 100;
const LONGEST_GAP_MS = 2000;
/** Each answer shortens the gap by this share, until it is too short to matter. */
const SPEED_UP = 0.005;
const SHORTEST_GAP_MS = 5;
const FIRST_REST_MS = 1000;
const LONGEST_REST_MS = 30_000;
/** A wrong `Retry-After` must not silence an endpoint for days. */
const LONGEST_ASKED_REST_MS = 3600_000;

/** Spaces the requests to one endpoint. It does nothing until the endpoint has refused one. */
export class Pacer {
  #gapMs = 0;
  #nextAtMs = 0;
  #restsUntilMs = 0;
  #restMs = FIRST_REST_MS;

  /** Resolves when a request may leave. Throws at once if that would be after `deadlineMs`. */
  async awaitTurn(deadlineMs: number): Promise<void> {
    // A refusal may come while we wait.
    do {
      const nowMs = performance.now();
      const turnMs = Math.max(nowMs, this.#nextAtMs, this.#restsUntilMs);
      if (turnMs > Math.max(nowMs, deadlineMs)) throw new RateLimited(turnMs - nowMs);
      this.#nextAtMs = turnMs + this.#gapMs;
      if (turnMs > nowMs) await sleep(Math.ceil(turnMs - nowMs));
    } while (performance.now() < this.#restsUntilMs);
  }

  noteAnswer(): void {
    if (performance.now() >= this.#restsUntilMs) this.#restMs = FIRST_REST_MS;
    this.#gapMs = this.#gapMs > SHORTEST_GAP_MS ? this.#gapMs * (1 - SPEED_UP) : 0;
  }

  noteRefusal({ retryAfterMs }: RateLimited): void {
    const nowMs = performance.now();
    // The requests that were under way together count as one.
    const isNew = nowMs >= this.#restsUntilMs;
    const restMs = Math.min(retryAfterMs ?? (isNew ? this.#restMs : 0), LONGEST_ASKED_REST_MS);
    this.#restsUntilMs = Math.max(this.#restsUntilMs, nowMs + restMs);
    if (!isNew) return;
    this.#gapMs = Math.min(LONGEST_GAP_MS, Math.max(FIRST_GAP_MS, 1.5 * this.#gapMs));
    this.#restMs = Math.min(LONGEST_REST_MS, 2 * this.#restMs);
  }
}
