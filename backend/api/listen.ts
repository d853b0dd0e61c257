import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";

export interface ListenOptions {
  host: string;
  /** Zero for any free one. */
  port: number;
  /** PEM. With `clientCa`, a charger's certificate from that CA is trusted. */
  tls?: { certificate: string; key: string; clientCa?: string };
  /** Asks every client for a certificate, as security profile 3 needs. Browsers may then ask their users for one. */
  clientCertificates?: boolean;
}

/** Room for a whole network that reconnects at once. */
const BACKLOG = 4096;

export async function listen(options: ListenOptions): Promise<{ server: Server; url: string }> {
  const { host, port, tls, clientCertificates: requestCert = false } = options;
  // Whether a certificate is good enough depends on the station, so the handshake lets any pass.
  const server = tls
    ? createTlsServer({ cert: tls.certificate, key: tls.key, ca: tls.clientCa, requestCert, rejectUnauthorized: false })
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
  return { server, url: `${tls ? "https" : "http"}://${name}:${(server.address() as AddressInfo).port}` };
}
