import type { WebSocket } from "ws";
import { CallQueue } from "./call-queue.ts";
import { dispatch, type Request } from "./dispatcher.ts";
import { readFrame } from "./frame.ts";
import { describeOwnFrame, type FrameObserver } from "./frame-observer.ts";
import type { ConnectionServices, Notes, Protocol } from "./protocol.ts";
import type { StationQueues } from "./station-queues.ts";

/** A large frame counts against the rate as one frame for each of these. */
const BYTES_PER_FRAME = 4096;

export interface Host {
  services: ConnectionServices;
  /** Keyed by station, not by socket, so that order holds across a reconnect. */
  lanes: StationQueues;
  tap?: FrameObserver;
  /** The socket's first call has been answered. Runs in the station's lane. */
  greeted(connection: Connection): Promise<void>;
  closed(connection: Connection): void;
}

/** Lets all sockets share one set of listeners, in place of closures for each. */
const connections = new WeakMap<WebSocket, Connection>();

function onMessage(this: WebSocket, data: Buffer): void {
  connections.get(this)?.receive(data);
}

function onControlFrame(this: WebSocket): void {
  connections.get(this)?.noteLife(0);
}

function onError(this: WebSocket, error: Error): void {
  connections.get(this)?.complain(error.message, "");
}

function onClose(this: WebSocket): void {
  connections.get(this)?.drop("the socket closed");
}

/** One authenticated socket: its pace, its liveness, and the order of what passes over it. */
export class Connection {
  readonly stationId: string;
  readonly protocol: Protocol;
  readonly calls: CallQueue;
  readonly notes: Notes = {};
  /** The charger has made a call, so commands may be queued. */
  hasSpoken = false;
  readonly #socket: WebSocket;
  readonly #host: Host;
  #greeted = false;
  #dropped = false;
  #pinged = false;
  #promptAtMs: number;
  #heardAtMs = performance.now();
  /** When the frames read so far would have arrived at the permitted rate. */
  #pacedUntilMs = 0;
  #complaints = 0;

  constructor(stationId: string, socket: WebSocket, protocol: Protocol, host: Host) {
    this.stationId = stationId;
    this.protocol = protocol;
    this.calls = new CallQueue(this, host.services.limits);
    this.#socket = socket;
    this.#host = host;
    this.#promptAtMs = this.#heardAtMs + host.services.limits.promptAfterMs;
    connections.set(socket, this);
    socket.on("message", onMessage).on("ping", onControlFrame).on("pong", onControlFrame);
    socket.on("error", onError).on("close", onClose);
    this.#regulate(this.#heardAtMs);
  }

  receive(data: Buffer): void {
    const rawFrame = data.toString();
    const frame = readFrame(rawFrame, this.#host.services.limits.maxFrameDepth);
    this.#host.tap?.(this.stationId, true, frame, rawFrame);
    // Answers skip the lane, so that a slow listener does not make our calls time out.
    if (frame.kind === "result" || frame.kind === "error") this.calls.settle(frame);
    else this.#host.lanes.run(this.stationId, () => this.#answer(frame, rawFrame));
    this.noteLife(data.length);
  }

  noteLife(bytes: number): void {
    const nowMs = performance.now();
    const costMs = ((1 + bytes / BYTES_PER_FRAME) * 1000) / this.#host.services.limits.framesPerSecond;
    this.#heardAtMs = nowMs;
    this.#pinged = false;
    this.#pacedUntilMs = Math.max(this.#pacedUntilMs, nowMs) + costMs;
    this.#regulate(nowMs);
  }

  send(frame: unknown[]): void {
    if (this.#dropped) return;
    const rawFrame = JSON.stringify(frame);
    this.#socket.send(rawFrame);
    this.#host.tap?.(this.stationId, false, describeOwnFrame(frame), rawFrame);
  }

  /** Logs the first few faults and then ever fewer, so that one station cannot fill the log. */
  complain(reason: string, rawFrame: string): void {
    const count = ++this.#complaints;
    if (count > 8 && !Number.isInteger(Math.log2(count))) return;
    const details = { stationId: this.stationId, reason, count, frameStart: rawFrame.slice(0, 80) };
    this.#host.services.logger.warn(details, "charger sent a bad frame");
  }

  sweep(nowMs: number): void {
    const { pingAfterMs, deadAfterMs, maxUnsentBytes } = this.#host.services.limits;
    // Silence proves nothing while it is we who are not listening.
    if (this.#socket.isPaused) this.#heardAtMs = nowMs;
    this.#regulate(nowMs);
    this.calls.sweep(nowMs);
    if (!this.hasSpoken && nowMs >= this.#promptAtMs) this.#prompt();
    const silentMs = nowMs - this.#heardAtMs;
    if (silentMs >= deadAfterMs) this.drop("the charger fell silent");
    else if (this.#socket.bufferedAmount > maxUnsentBytes) this.drop("the charger does not read its answers");
    else if (silentMs >= pingAfterMs && !this.#pinged) {
      this.#pinged = true;
      this.#socket.ping();
    }
  }

  /** Frames already in the lane are still handled. Later ones were never acknowledged, so the charger repeats them. */
  drop(reason: string): void {
    if (this.#dropped) return;
    this.#dropped = true;
    connections.delete(this.#socket);
    this.#socket.terminate();
    this.calls.abandon();
    this.#host.services.logger.debug({ stationId: this.stationId, reason }, "charger's socket ended");
    this.#host.closed(this);
  }

  async #answer(frame: Request, rawFrame: string): Promise<void> {
    const isCall = frame.kind === "call";
    if (isCall) this.hasSpoken = true;
    // A charger may ignore commands until its boot has been accepted.
    if (isCall && frame.action === "BootNotification") this.calls.hold();
    const answer = await dispatch(frame, rawFrame, this, this.#host.services);
    if (answer) this.send(answer);
    if (this.#dropped) return;
    this.#regulate(performance.now());
    if (!isCall) return;
    this.calls.release();
    if (this.#greeted) return;
    this.#greeted = true;
    await this.#host.greeted(this);
  }

  /** A charger need not boot when it reconnects, and one that pings may leave out its heartbeats for a day. */
  #prompt(): void {
    this.#promptAtMs = Infinity;
    void this.calls.add({ action: "TriggerMessage", payload: { requestedMessage: "Heartbeat" } }, "routine");
    this.calls.release();
  }

  /** Back-pressure: what we do not read waits in the network and in the charger, and is not lost. */
  #regulate(nowMs: number): void {
    const { lanes, services } = this.#host;
    const tooFast = this.#pacedUntilMs - nowMs > 1000;
    if (tooFast || lanes.length(this.stationId) > services.limits.maxWaitingFrames) this.#socket.pause();
    else if (this.#socket.isPaused) this.#socket.resume();
  }
}
