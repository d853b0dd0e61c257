import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { createValidator, RPCClient } from "ocpp-rpc";
import schemas21 from "ocpp-rpc/lib/schemas/ocpp2_1.json" with { type: "json" };
import { pino } from "pino";
import { WebSocket } from "ws";
import { createCentralSystem } from "../../backend/ocpp/central-system.ts";
import { hashPassword } from "../../backend/ocpp/password.ts";

export const VERSIONS = ["1.6", "2.0.1", "2.1"];
export const PASSWORD = "a-long-test-password-1";
export const NOW = "2026-03-01T12:00:00.000Z";
const passwordHash = await hashPassword(PASSWORD);

/**
 * ocpp-rpc 2.2.1 ships the 2.1 schemas under ids that its own look-up does not use.
 * Their enumerations also carry `additionalProperties`, which means nothing there and makes Ajv warn.
 */
const renamed = JSON.parse(JSON.stringify(schemas21), (key, value) => {
  if (key === "$id") return value.replace(/Request$/, ".req").replace(/Response$/, ".conf");
  if (value?.enum) delete value.additionalProperties;
  return value;
});
export const STRICT = { strictMode: true, strictModeValidators: [createValidator("ocpp2.1", renamed)] };

export async function until(probe) {
  for (let tries = 0; tries < 4000; tries++) {
    const value = probe();
    if (value) return value;
    await sleep(5);
  }
  throw new Error(`never true: ${probe}`);
}

export function basic(name, password) {
  return `Basic ${Buffer.concat([Buffer.from(`${name}:`), Buffer.from(password)]).toString("base64")}`;
}

/** A central system on a loopback port that records its events. Any station but "unknown" may log in. */
export async function startCentralSystem(t, { events = {}, login = {}, limits, tls, trustProxyTls } = {}) {
  const heard = [];
  const logs = [];
  const clock = { ms: Date.parse(NOW), nowMs: () => clock.ms };
  const defaults = {
    connected: () => {},
    disconnected: () => {},
    booted: () => {},
    connectorChanged: () => {},
    notified: () => {},
    authorize: () => ({ verdict: "accepted" }),
    authorizeContract: () => ({ verdict: "accepted", certificate: "accepted" }),
    certificateStatus: () => ({ failure: "NotEnabled", reason: "none is configured" }),
    evCertificate: () => ({ failure: "NotEnabled", reason: "none is configured" }),
    transaction: (_id, { token }) => ({ issuedTransactionId: 7, authorization: token && { verdict: "accepted" } }),
  };
  const recording = Object.entries({ ...defaults, ...events }).map(([name, listener]) => [
    name,
    async (...args) => {
      heard.push([name, ...args]);
      return listener(...args);
    },
  ]);
  const system = createCentralSystem({
    events: Object.fromEntries(recording),
    async findLogin(id) {
      if (id === "unknown") return undefined;
      return { passwordHash, securityProfile: 1, assumeOcpp16: false, ...(login.call ? await login(id) : login) };
    },
    clock,
    logger: pino({}, { write: (line) => logs.push(JSON.parse(line)) }),
    limits: { sweepIntervalMs: 10, ...limits },
    trustProxyTls,
  });
  const server = (tls ? createTlsServer(tls) : createServer()).on("upgrade", system.handleUpgrade);
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(async () => {
    await system.close();
    server.close();
  });
  const origin = `${tls ? "wss" : "ws"}://127.0.0.1:${server.address().port}`;
  const of = (name) => heard.filter(([event]) => event === name).map(([, ...args]) => args);

  return {
    system,
    origin,
    clock,
    heard,
    logs,
    of,
    messages: () => of("transaction").map(([, message]) => message),

    /** A charger that is not ours, and that checks both directions against the official schemas. */
    async strict(version) {
      const client = new RPCClient({
        endpoint: `${origin}/ocpp`,
        identity: "CP",
        password: PASSWORD,
        protocols: [`ocpp${version}`],
        ...STRICT,
        reconnect: false,
      });
      await client.connect();
      return client;
    },

    /** A bare socket, for what a well-behaved library refuses to send. */
    async raw({ id = "CP", version = "1.6", path = `/ocpp/${id}`, protocols = [`ocpp${version}`], ...options } = {}) {
      const headers = { authorization: basic(id, PASSWORD), ...options.headers };
      const socket = new WebSocket(origin + path, protocols, { ...options, headers });
      const frames = [];
      socket.on("message", (data) => frames.push(JSON.parse(data)));
      await once(socket, "open");
      socket.on("error", () => {});
      let sent = 0;
      const answerTo = (messageId) => until(() => frames.find((frame) => frame[0] !== 2 && frame[1] === messageId));
      return {
        socket,
        frames,
        answerTo,
        commands: () => frames.filter(([type]) => type === 2),
        send: (frame) => socket.send(JSON.stringify(frame)),
        call(action, payload = {}) {
          socket.send(JSON.stringify([2, `m${++sent}`, action, payload]));
          return answerTo(`m${sent}`);
        },
      };
    },
  };
}
