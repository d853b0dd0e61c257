import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import type { Logger } from "pino";
import type { Clock } from "../domain/time/clock.ts";
import { createCommands } from "./commands.ts";
import { Connection, type Host } from "./connection.ts";
import type { ChargerEvents, Chargers } from "./events.ts";
import type { FrameObserver } from "./frame.ts";
import { Gate } from "./gate.ts";
import { type ConnectionLimits, DEFAULT_LIMITS } from "./limits.ts";
import type { StationLogin } from "./login.ts";
import { StationQueues } from "./station-queues.ts";

export interface CentralSystemOptions {
  events: ChargerEvents;
  findLogin: (stationId: string) => Promise<StationLogin | undefined>;
  /** Only tells chargers the time. Time-outs run on real time. */
  clock: Clock;
  logger: Logger;
  limits?: Partial<ConnectionLimits>;
  tap?: FrameObserver;
  /** Trusts `X-Forwarded-Proto` and `X-Forwarded-For`. Safe only when nothing but the proxy can reach the port. */
  trustProxyTls?: boolean;
}

export interface CentralSystem extends Chargers {
  /** A listener for the `upgrade` event of an HTTP or HTTPS server. */
  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Ends the station's socket, and any whose login is being checked, so that it must log in again. */
  disconnect(stationId: string): void;
  /** Ends every socket. Resolves once the last event has been handled. */
  close(): Promise<void>;
}

export function createCentralSystem(options: CentralSystemOptions): CentralSystem {
  const { events, findLogin, clock, logger, trustProxyTls = false } = options;
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const newest = new Map<string, Connection>();
  /** The stations that had a `connected` event, and no `disconnected` since. */
  const announced = new Set<string>();
  const queues = new StationQueues((err, stationId) =>
    logger.error({ err, stationId }, "a charger event's listener failed"),
  );

  const host: Host = {
    services: { events, clock, logger, limits },
    queues,
    tap: options.tap,
    onReady({ stationId, protocol }) {
      announced.add(stationId);
      return events.connected(stationId, protocol.version);
    },
    onClosed(connection) {
      const { stationId } = connection;
      if (newest.get(stationId) !== connection) return;
      newest.delete(stationId);
      queues.run(stationId, async () => {
        if (announced.delete(stationId)) await events.disconnected(stationId);
      });
    },
  };

  const gate = new Gate({
    findLogin,
    onRefused: events.loginRefused,
    onRenewed: events.certificateUsed,
    trustProxyTls,
    limits,
    logger,
    admit(stationId, socket, protocol, { isKnown = false }) {
      const previous = newest.get(stationId);
      newest.set(stationId, new Connection(stationId, socket, protocol, host, isKnown));
      previous?.drop("a newer socket replaced it");
    },
  });

  const sweeper = setInterval(() => {
    const nowMs = performance.now();
    gate.sweep(nowMs);
    for (const connection of newest.values()) connection.sweep(nowMs);
  }, limits.sweepIntervalMs).unref();

  return {
    ...createCommands(
      (stationId) => {
        const connection = newest.get(stationId);
        return connection?.isReady ? connection : undefined;
      },
      limits,
      events,
    ),
    handleUpgrade: (request, socket, head) => gate.handleUpgrade(request, socket, head),
    disconnect(stationId) {
      const drop = (): void => newest.get(stationId)?.drop("it was told to log in again");
      drop();
      gate.afterPendingLogins(stationId, drop);
    },
    async close() {
      clearInterval(sweeper);
      const gateClosed = gate.close();
      for (const connection of newest.values()) connection.drop("the server is closing");
      await Promise.all([gateClosed, queues.drained()]);
    },
  };
}
