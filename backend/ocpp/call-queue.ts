import { randomUUID } from "node:crypto";
import { type Frame, MESSAGE_TYPE } from "./frame.ts";
import type { ConnectionLimits } from "./limits.ts";
import type { Call } from "./requests.ts";

type Answer = Extract<Frame, { kind: "result" | "error" }>;

export type CallOutcome = Answer | { kind: "offline" | "busy" | "noAnswer" };

/** An urgent call starts or stops a charge, and goes before routine ones. */
type Priority = "urgent" | "routine";

interface Entry {
  id: string;
  call: Call;
  priority: Priority;
  /** When it was queued, and then when it was sent. */
  sinceMs: number;
  resolve(outcome: CallOutcome): void;
}

/** Our calls to one socket, one in flight at a time. It has no timer: `sweep` enforces the time-outs. */
export class CallQueue {
  readonly #wire: { send(frame: unknown[]): void };
  readonly #limits: ConnectionLimits;
  readonly #waiting: Entry[] = [];
  #inFlight: Entry | undefined;
  #paused = true;

  constructor(wire: { send(frame: unknown[]): void }, limits: ConnectionLimits) {
    this.#wire = wire;
    this.#limits = limits;
  }

  add(call: Call, priority: Priority): Promise<CallOutcome> {
    return new Promise((resolve) => {
      const waiting = this.#waiting;
      const firstRoutine = priority === "urgent" ? waiting.findIndex((entry) => entry.priority === "routine") : -1;
      const entry = { id: randomUUID(), call, priority, sinceMs: performance.now(), resolve };
      waiting.splice(firstRoutine < 0 ? waiting.length : firstRoutine, 0, entry);
      if (waiting.length > this.#limits.maxQueuedCalls) waiting.pop()?.resolve({ kind: "busy" });
      this.#sendNext();
    });
  }

  /** Sends nothing until `resume`. A new queue is paused. */
  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    this.#paused = false;
    this.#sendNext();
  }

  /** An answer to anything but the call in flight is late or unrequested, and is ignored. */
  settle(answer: Answer): void {
    if (answer.id === this.#inFlight?.id) this.#finish(answer);
  }

  sweep(nowMs: number): void {
    const { callTimeoutMs, yieldAfterMs } = this.#limits;
    if (this.#inFlight) {
      const blocksUrgent = this.#inFlight.priority === "routine" && this.#waiting[0]?.priority === "urgent";
      const timeoutMs = blocksUrgent ? Math.min(yieldAfterMs, callTimeoutMs) : callTimeoutMs;
      if (nowMs - this.#inFlight.sinceMs >= timeoutMs) this.#finish({ kind: "noAnswer" });
    }
    for (let index = this.#waiting.length - 1; index >= 0; index--) {
      const entry = this.#waiting[index];
      if (!entry || nowMs - entry.sinceMs < callTimeoutMs) continue;
      this.#waiting.splice(index, 1);
      entry.resolve({ kind: "busy" });
    }
  }

  /** The socket is gone. */
  abandon(): void {
    for (const entry of this.#waiting.splice(0)) entry.resolve({ kind: "offline" });
    this.#finish({ kind: "noAnswer" });
  }

  #finish(outcome: CallOutcome): void {
    this.#inFlight?.resolve(outcome);
    this.#inFlight = undefined;
    this.#sendNext();
  }

  #sendNext(): void {
    if (this.#paused || this.#inFlight) return;
    const entry = this.#waiting.shift();
    if (!entry) return;
    entry.sinceMs = performance.now();
    this.#inFlight = entry;
    this.#wire.send([MESSAGE_TYPE.call, entry.id, entry.call.action, entry.call.payload]);
  }
}
