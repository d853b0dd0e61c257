import { once } from "node:events";
import { createServer, type Server, type ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { EVENT_STREAM } from "./event-stream.ts";

/** PEM. */
interface KeyPair {
  certificate: string;
  key: string;
}

export interface ListenOptions {
  host: string;
  /** Zero for any free one. */
  port: number;
  tls?: KeyPair & {
    /** With another kind of key. OCPP's four cipher suites need one RSA and one EC. */
    second?: KeyPair;
    /** A charger's certificate from this CA is trusted. */
    clientCa?: string;
  };
  /** Asks every client for a certificate, as security profile 3 needs. Browsers may then ask their users for one. */
  clientCertificates?: boolean;
}

/** Room for a whole network that reconnects at once. */
const BACKLOG = 4096;

/** How long a stopping server waits for the requests in flight. */
const GRACE_MS = 10_000;

export async function listen(options: ListenOptions) {
  const { host, port, tls, clientCertificates: requestCert = false } = options;
  const pairs = [tls ?? [], tls?.second ?? []].flat();
  const own = { cert: pairs.map(({ certificate }) => certificate), key: pairs.map(({ key }) => key) };
  // Whether a certificate is good enough depends on the station, so the handshake lets any pass.
  const server = tls
    ? createTlsServer({ ...own, ca: tls.clientCa, requestCert, rejectUnauthorized: false })
    : createServer();
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
  } catch (cause) {
    const isTaken = (cause as NodeJS.ErrnoException).code === "EADDRINUSE";
    throw new Error(`cannot listen on ${host}:${port}: ${isTaken ? "the port is in use" : (cause as Error).message}`, {
      cause,
    });
  }
  const name = host === "0.0.0.0" || host === "::" ? "localhost" : host.includes(":") ? `[${host}]` : host;
  const url = `${tls ? "https" : "http"}://${name}:${(server.address() as AddressInfo).port}`;
  return { server, url, drain: createDrain(server) };
}

/** A drain takes no more connections, lets the requests in flight finish, and ends the event streams. */
function createDrain(server: Server): () => Promise<void> {
  const inFlight = new Set<ServerResponse>();
  server.on("request", (_request, response) => {
    inFlight.add(response.once("close", () => inFlight.delete(response)));
  });
  return async () => {
    server.close();
    const isBusy = (): boolean => [...inFlight].some((response) => response.getHeader("content-type") !== EVENT_STREAM);
    for (const untilMs = Date.now() + GRACE_MS; isBusy() && Date.now() < untilMs; ) await sleep(10);
    server.closeAllConnections();
  };
}
