import type { WebSocket } from "ws";
import { CallQueue } from "./call-queue.ts";
import { dispatch, noteHeard, type Request } from "./dispatcher.ts";
import { describeSentFrame, type FrameObserver, readFrame } from "./frame.ts";
import type { ConnectionServices, Protocol, SocketState } from "./protocol.ts";
import type { StationQueues } from "./station-queues.ts";

/** A large frame counts against the rate as one frame for each of these. */
const BYTES_PER_FRAME = 4096;

export interface Host {
  services: ConnectionServices;
  /** Keyed by station, not by socket, so that order holds across a reconnect. */
  queues: StationQueues;
  tap?: FrameObserver;
  /** The socket's first call has been answered, or none is expected. Runs in the station's queue. */
  onReady(connection: Connection): Promise<void>;
  onClosed(connection: Connection): void;
}

/** Lets all sockets share one set of listeners, in place of closures for each. */
const connections = new WeakMap<WebSocket, Connection>();

function onMessage(this: WebSocket, data: Buffer): void {
  connections.get(this)?.receive(data);
}

function onControlFrame(this: WebSocket): void {
  connections.get(this)?.recordActivity(0);
}

function onError(this: WebSocket, error: Error): void {
  connections.get(this)?.logFault(error.message, "");
}

function onClose(this: WebSocket): void {
  connections.get(this)?.drop("the socket closed");
}

/** One authenticated socket: its rate limit, its liveness, and the order of its frames. */
export class Connection {
  readonly stationId: string;
  readonly protocol: Protocol;
  readonly calls: CallQueue;
  readonly state: SocketState = {};
  /** Commands may be queued. */
  isReady = false;
  readonly #socket: WebSocket;
  readonly #host: Host;
  #isAnnounced = false;
  #dropped = false;
  #pinged = false;
  readonly #isKnown: boolean;
  /** When we stop waiting for the socket's first call. */
  #awaitedUntilMs: number;
  #receivedAtMs = performance.now();
  /** When the frames read so far would have arrived at the permitted rate. */
  #pacedUntilMs = 0;
  #faultCount = 0;

  constructor(stationId: string, socket: WebSocket, protocol: Protocol, host: Host, isKnown: boolean) {
    this.stationId = stationId;
    this.protocol = protocol;
    this.calls = new CallQueue(this, host.services.limits);
    this.#socket = socket;
    this.#host = host;
    this.#isKnown = isKnown;
    const { readyAfterMs, triggerHeartbeatAfterMs } = host.services.limits;
    this.#awaitedUntilMs = this.#receivedAtMs + (isKnown ? readyAfterMs : triggerHeartbeatAfterMs);
    connections.set(socket, this);
    socket.on("message", onMessage).on("ping", onControlFrame).on("pong", onControlFrame);
    socket.on("error", onError).on("close", onClose);
    this.#applyBackPressure(this.#receivedAtMs);
  }

  receive(data: Buffer): void {
    const rawFrame = data.toString();
    const frame = readFrame(rawFrame, this.#host.services.limits.maxFrameDepth);
    this.#host.tap?.(this.stationId, true, frame, rawFrame);
    // Answers skip the queue, so that a slow listener does not make our calls time out.
    if (frame.kind === "result" || frame.kind === "error") this.calls.settle(frame);
    else this.#host.queues.run(this.stationId, () => this.#answer(frame, rawFrame));
    this.recordActivity(data.length);
  }

  recordActivity(bytes: number): void {
    const nowMs = performance.now();
    const costMs = ((1 + bytes / BYTES_PER_FRAME) * 1000) / this.#host.services.limits.framesPerSecond;
    this.#receivedAtMs = nowMs;
    this.#pinged = false;
    this.#pacedUntilMs = Math.max(this.#pacedUntilMs, nowMs) + costMs;
    this.#applyBackPressure(nowMs);
  }

  send(frame: unknown[]): void {
    if (this.#dropped) return;
    const rawFrame = JSON.stringify(frame);
    this.#socket.send(rawFrame);
    this.#host.tap?.(this.stationId, false, describeSentFrame(frame), rawFrame);
  }

  /** Logs the first few faults and then fewer and fewer, so that one station cannot fill the log. */
  logFault(reason: string, rawFrame: string): void {
    const count = ++this.#faultCount;
    if (count > 8 && !Number.isInteger(Math.log2(count))) return;
    const details = { stationId: this.stationId, reason, count, frameStart: rawFrame.slice(0, 80) };
    this.#host.services.logger.warn(details, "charger sent a bad frame");
  }

  sweep(nowMs: number): void {
    const { pingAfterMs, deadAfterMs, maxUnsentBytes } = this.#host.services.limits;
    // Silence does not count while we have paused the socket.
    if (this.#socket.isPaused) this.#receivedAtMs = nowMs;
    this.#applyBackPressure(nowMs);
    this.calls.sweep(nowMs);
    if (!this.isReady && nowMs >= this.#awaitedUntilMs) this.#breakSilence();
    const silentMs = nowMs - this.#receivedAtMs;
    if (silentMs >= deadAfterMs) this.drop("the charger fell silent");
    else if (this.#socket.bufferedAmount > maxUnsentBytes) this.drop("the charger does not read its answers");
    else if (silentMs >= pingAfterMs && !this.#pinged) {
      this.#pinged = true;
      this.#socket.ping();
    }
  }

  /** Frames already in the queue are still handled. Later ones were never acknowledged, so the charger repeats them. */
  drop(reason: string): void {
    if (this.#dropped) return;
    this.#dropped = true;
    connections.delete(this.#socket);
    this.#socket.terminate();
    this.calls.abandon();
    this.#host.services.logger.debug({ stationId: this.stationId, reason }, "charger's socket ended");
    this.#host.onClosed(this);
  }

  async #answer(frame: Request, rawFrame: string): Promise<void> {
    const isCall = frame.kind === "call";
    if (isCall) this.isReady = true;
    // A charger may ignore commands until its boot has been accepted.
    if (isCall && frame.action === "BootNotification") this.calls.pause();
    const answer = await dispatch(frame, rawFrame, this, this.#host.services);
    if (answer) this.send(answer);
    if (this.#dropped) return;
    this.#applyBackPressure(performance.now());
    if (isCall) await this.#announce();
  }

  async #announce(): Promise<void> {
    this.calls.resume();
    if (this.#isAnnounced) return;
    this.#isAnnounced = true;
    await this.#host.onReady(this);
  }

  /** A charger need not boot when it reconnects, and one that pings may leave out its heartbeats for a day. */
  #breakSilence(): void {
    this.#awaitedUntilMs = Infinity;
    if (this.#isKnown) {
      this.#host.queues.run(this.stationId, () => this.#assumeReady());
      return;
    }
    void this.calls.add({ action: "TriggerMessage", payload: { requestedMessage: "Heartbeat" } }, "routine");
    this.calls.resume();
  }

  async #assumeReady(): Promise<void> {
    if (this.isReady || this.#dropped) return;
    this.isReady = true;
    noteHeard(this, this.#host.services);
    await this.#announce();
  }

  /** What we do not read waits in the network and in the charger, and is not lost. */
  #applyBackPressure(nowMs: number): void {
    const { queues, services } = this.#host;
    const tooFast = this.#pacedUntilMs - nowMs > 1000;
    if (tooFast || queues.length(this.stationId) > services.limits.maxWaitingFrames) this.#socket.pause();
    else if (this.#socket.isPaused) this.#socket.resume();
  }
}
