import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { WebSocket } from "ws";
import { MESSAGE_TYPE, readFrame } from "../../ocpp/frame.ts";
import type { Fields } from "../../ocpp/lenient.ts";
import { DEFAULT_LIMITS } from "../../ocpp/limits.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5_000;
const ANSWER_TIMEOUT_MS = 30_000;

export interface Message {
  action: string;
  /** Built when it is sent: in OCPP 1.6 a queued message learns its transaction's id late. */
  payload(): object;
  /** Runs before the next message is built. */
  onResult?(result: Fields): void;
}

/** A command's result, and what the charger does once that has been sent. */
export interface CommandReply {
  result: object;
  afterwards?(): void;
}

interface LinkOptions {
  url: string;
  subprotocol: string;
  authorization(): string;
  onCommand(action: string, payload: Fields): CommandReply | undefined;
  onReconnect(): void;
}

interface Queued extends PromiseWithResolvers<Fields | undefined> {
  message: Message;
}

/** A charger's end of the socket. It sends in order, one call at a time, and repeats each until it is answered. */
export class Link {
  readonly #options: LinkOptions;
  readonly #queue: Queued[] = [];
  #socket: WebSocket | undefined;
  #inFlightId: string | undefined;
  /** Whichever comes next: a reconnect, a repeat, or giving up on an answer. */
  #timer: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;
  #closed = false;

  constructor(options: LinkOptions) {
    this.#options = options;
  }

  async open(): Promise<void> {
    await once(this.#connect(), "open");
  }

  /** Gives the result, or nothing when the link was closed first. */
  send(message: Message): Promise<Fields | undefined> {
    if (this.#closed) return Promise.resolve(undefined);
    const queued = { ...Promise.withResolvers<Fields | undefined>(), message };
    this.#queue.push(queued);
    this.#sendNext();
    return queued.promise;
  }

  /** Ends the socket once what has been written is sent. A new one follows. */
  disconnect(): void {
    this.#socket?.close();
  }

  get isIdle(): boolean {
    return this.#queue.length === 0;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    for (const queued of this.#queue.splice(0)) queued.resolve(undefined);
    const socket = this.#socket;
    if (!socket || socket.readyState === WebSocket.CLOSED) return;
    await new Promise((resolve) => socket.once("close", resolve).terminate());
  }

  #connect(): WebSocket {
    const { url, subprotocol, authorization } = this.#options;
    const settings = {
      headers: { authorization: authorization() },
      perMessageDeflate: false,
      handshakeTimeout: ANSWER_TIMEOUT_MS,
    };
    const socket = new WebSocket(url, subprotocol, settings);
    this.#socket = socket;
    socket.on("message", (data) => this.#receive(data.toString()));
    // Every error is followed by a close.
    socket.on("error", () => {});
    socket.on("close", () => {
      this.#inFlightId = undefined;
      if (!this.#closed) this.#retry(() => this.#connect().on("open", () => this.#resume()));
    });
    return socket;
  }

  #resume(): void {
    this.#options.onReconnect();
    this.#sendNext();
  }

  #retry(action: () => void): void {
    this.#after(this.#retryMs * (1 + Math.random() / 2), action);
    this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
  }

  #after(delayMs: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delayMs);
  }

  #sendNext(): void {
    const message = this.#queue[0]?.message;
    if (!message || this.#inFlightId || this.#socket?.readyState !== WebSocket.OPEN) return;
    this.#inFlightId = randomUUID();
    this.#write([MESSAGE_TYPE.call, this.#inFlightId, message.action, message.payload()]);
    this.#after(ANSWER_TIMEOUT_MS, () => this.#socket?.terminate());
  }

  #write(frame: unknown[]): void {
    this.#socket?.send(JSON.stringify(frame));
  }

  #receive(raw: string): void {
    if (this.#closed) return;
    const frame = readFrame(raw, DEFAULT_LIMITS.maxFrameDepth);
    if (frame.kind === "call") {
      const reply = this.#options.onCommand(frame.action, frame.payload);
      if (reply) this.#write([MESSAGE_TYPE.result, frame.id, reply.result]);
      else this.#write([MESSAGE_TYPE.error, frame.id, "NotImplemented", "", {}]);
      reply?.afterwards?.();
      return;
    }
    if ((frame.kind !== "result" && frame.kind !== "error") || frame.id !== this.#inFlightId) return;
    if (frame.kind === "error" && frame.code === "InternalError") {
      this.#retry(() => this.#proceed());
      return;
    }
    const queued = this.#queue.shift();
    if (frame.kind === "error") queued?.reject(new Error(`${queued.message.action} was answered ${frame.code}`));
    else {
      queued?.message.onResult?.(frame.payload);
      queued?.resolve(frame.payload);
    }
    this.#retryMs = FIRST_RETRY_MS;
    this.#proceed();
  }

  #proceed(): void {
    clearTimeout(this.#timer);
    this.#inFlightId = undefined;
    this.#sendNext();
  }
}

/** Ignores the failure of work that the charger does on its own, as a real charger does. */
export function inBackground(work: Promise<unknown>): void {
  work.catch(() => {});
}
