import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import type { Logger } from "pino";
import { type WebSocket, WebSocketServer } from "ws";
import { limitConcurrency } from "../platform/priority-queue.ts";
import type { ConnectionLimits } from "./limits.ts";
import { findLoginFault, findRenewedCertificate, forwardedHeader, type StationLogin } from "./login.ts";
import type { Protocol } from "./protocol.ts";
import { PROTOCOLS } from "./protocols.ts";
import { StationQueues } from "./station-queues.ts";
import { readStationId } from "./station-url.ts";
import { ocpp16 } from "./v16/protocol.ts";

const SUBPROTOCOLS = new Map(PROTOCOLS.map((protocol) => [`ocpp${protocol.version}`, protocol]));
const SUBPROTOCOL_HEADER = "sec-websocket-protocol";
/** Made-up station ids must not fill the memory. */
const MAX_FAILURE_RECORDS = 50_000;
/** More would only queue for the hashing threads, where no charger can go first, and take the processor from all else. */
const CHECKS_AT_ONCE = 2;

interface GateOptions {
  findLogin(stationId: string): Promise<StationLogin | undefined>;
  admit(stationId: string, socket: WebSocket, protocol: Protocol, login: StationLogin): void;
  onRefused?(stationId: string, reason: string, address: string | undefined): Promise<void>;
  onRenewed?(stationId: string, fingerprint: string): Promise<void>;
  trustProxyTls: boolean;
  limits: ConnectionLimits;
  logger: Logger;
}

interface Attempt {
  request: IncomingMessage;
  socket: Duplex;
  head: Buffer;
  address: string | undefined;
  stationId?: string;
}

/** Turns an HTTP upgrade into a station's authenticated socket, or refuses it and logs why. */
export class Gate {
  readonly #options: GateOptions;
  readonly #server: WebSocketServer;
  /** One check per station at a time: a flood of logins takes one hashing thread at most, and the newest socket comes last. */
  readonly #logins: StationQueues;
  readonly #inTurn = limitConcurrency(CHECKS_AT_ONCE);
  readonly #failures = new Map<string, number>();
  #windowStartMs = performance.now();

  constructor(options: GateOptions) {
    this.#options = options;
    this.#logins = new StationQueues((err, stationId) => options.logger.error({ err, stationId }, "admission failed"));
    this.#server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      perMessageDeflate: false,
      maxPayload: options.limits.maxFrameBytes,
      // A Latin-1 byte in a vendor's text must not lose the message.
      skipUTF8Validation: true,
      // One frame per turn of the event loop, so that a flood cannot starve other sockets.
      allowSynchronousEvents: false,
    });
  }

  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { logger, trustProxyTls } = this.#options;
    socket.on("error", destroySocket);
    const address = (trustProxyTls && forwardedHeader(request, "x-forwarded-for")) || request.socket.remoteAddress;
    const stationId = readStationId(request.url ?? "");
    const attempt = { request, socket, head, address, stationId };
    if (stationId === undefined) {
      this.#refuse(attempt, 404, "the URL is not /ocpp/{stationId}");
    } else if (this.#isThrottled(attempt, stationId)) {
      // Not logged: the failures that led here were, and a flood must not fill the log.
      reply(socket, 429, "too many login attempts");
    } else {
      this.#logins.run(stationId, () =>
        this.#check(attempt, stationId).catch((err) => {
          logger.error({ err, stationId }, "a charger's login could not be checked");
          reply(socket, 503, "try again later");
        }),
      );
    }
  }

  /** Runs once the station's logins that are now being checked have been admitted or refused. */
  afterPendingLogins(stationId: string, job: () => void): void {
    this.#logins.run(stationId, job);
  }

  sweep(nowMs: number): void {
    if (nowMs - this.#windowStartMs < this.#options.limits.failedLoginWindowMs) return;
    this.#windowStartMs = nowMs;
    this.#failures.clear();
  }

  /** From now on every upgrade is answered 503. */
  close(): Promise<void> {
    this.#server.close();
    return this.#logins.drained();
  }

  #isThrottled(attempt: Attempt, stationId: string): boolean {
    const { maxFailedLogins, maxWaitingLogins } = this.#options.limits;
    const failures = this.#failures.get(failureKey(attempt)) ?? 0;
    return failures >= maxFailedLogins || this.#logins.length(stationId) >= maxWaitingLogins;
  }

  async #check(attempt: Attempt, stationId: string): Promise<void> {
    const { request, socket, head } = attempt;
    const { findLogin, trustProxyTls, admit } = this.#options;
    const login = await findLogin(stationId);
    if (!login) return this.#refuse(attempt, 401, "unknown station");
    const fault = await this.#inTurn(() => findLoginFault(request, stationId, login, trustProxyTls), login.isIdle);
    if (fault) return this.#refuse(attempt, 401, fault);

    const offered = request.headers[SUBPROTOCOL_HEADER]?.split(/[\s,]+/).filter(Boolean) ?? [];
    if (offered.length === 0 && !login.assumeOcpp16) {
      return this.#refuse(attempt, 400, "no subprotocol, and the station is not set to assume OCPP 1.6");
    }
    const chosen = offered.find((name) => SUBPROTOCOLS.has(name.toLowerCase()));
    const protocol = offered.length === 0 ? ocpp16 : SUBPROTOCOLS.get(chosen?.toLowerCase() ?? "");
    if (!protocol) return this.#refuse(attempt, 400, `no subprotocol among ${[...SUBPROTOCOLS.keys()].join(", ")}`);

    this.#failures.delete(failureKey(attempt));
    const renewed = findRenewedCertificate(request, login);
    if (renewed) this.#logins.run(stationId, () => this.#options.onRenewed?.(stationId, renewed));
    // ws confirms the first name in this header, and refuses a list with a repeat or a stray comma.
    request.headers[SUBPROTOCOL_HEADER] = chosen;
    this.#server.handleUpgrade(request, socket, head, (webSocket) => {
      socket.off("error", destroySocket);
      admit(stationId, webSocket, protocol, login);
    });
  }

  #refuse(attempt: Attempt, status: number, reason: string): void {
    const { stationId, address, request, socket } = attempt;
    const key = failureKey(attempt);
    const failures = (this.#failures.get(key) ?? 0) + 1;
    if (this.#failures.size >= MAX_FAILURE_RECORDS) this.#failures.clear();
    this.#failures.set(key, failures);
    if (failures <= this.#options.limits.maxFailedLogins) {
      const path = request.url?.split("?", 1)[0]?.slice(0, 200);
      this.#options.logger.warn({ stationId, address, path, reason }, "charger refused");
    }
    // The client is not told which part of a login was wrong.
    reply(socket, status, status === 401 ? "wrong credentials" : reason);
    // In the station's queue, so that a flood of logins makes one write at a time.
    if (stationId !== undefined)
      this.#logins.run(stationId, () => this.#options.onRefused?.(stationId, reason, address));
  }
}

function failureKey({ address, stationId }: Attempt): string {
  return `${address} ${stationId ?? ""}`;
}

function destroySocket(this: Duplex): void {
  this.destroy();
}

function reply(socket: Duplex, status: number, text: string): void {
  const lines = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, "Connection: close", "Content-Type: text/plain"];
  if (status === 401) lines.push('WWW-Authenticate: Basic realm="OCPP"');
  lines.push(`Content-Length: ${Buffer.byteLength(text)}`, "", text);
  socket.end(lines.join("\r\n"), () => socket.destroy());
}
