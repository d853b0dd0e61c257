import type { Clock } from "../../domain/time/clock.ts";
import { integer } from "../../ocpp/lenient.ts";
import type { OcppVersion } from "../../ocpp/version.ts";
import type { Vehicle } from "./charge.ts";
import type { CommandHandlers, Device } from "./device.ts";
import { Limiter } from "./limiter.ts";
import { inBackground, Link } from "./link.ts";
import { openMemory } from "./memory.ts";
import { Outlet } from "./outlet.ts";
import type { Quirk } from "./quirks.ts";
import type { SigningMeter } from "./signing-meter.ts";
import { VERSIONS } from "./versions.ts";

const MAX_SERIAL_NUMBER_LENGTH = 25;

export interface VirtualChargerOptions {
  /** In full, such as `ws://127.0.0.1:8080/ocpp/DEMO-1`. */
  url: string;
  id: string;
  password: string | Uint8Array;
  version: OcppVersion;
  /** How many. They are numbered from 1. */
  connectors: number;
  /** Of each connector. */
  ratedPowerW: number;
  clock: Clock;
  /** What each connector's meter reads at first. */
  initialRegisterWh?: number;
  /** Sends a signed record with each stop. */
  meter?: SigningMeter;
  /** Keeps the meters and running charges over a power cut, as a real charger's flash memory does. */
  memoryFile?: string;
  quirks?: readonly Quirk[];
  /** A command has given it a new password. */
  onPassword?(password: string): void;
}

/** A promise resolves once its messages are acknowledged, which offline means after the reconnect, or on `close`. */
export interface VirtualCharger {
  /** Advances each running charge to the clock's time and sends a sample, or its stop if it is over by then. */
  tick(): Promise<void>;
  /** Sets what the connector's next charge does. The vehicle leaves when that charge ends. */
  plugIn(connectorId: number, vehicle: Vehicle): Promise<void>;
  unplug(connectorId: number): Promise<void>;
  /** Starts a charge with a card, or an eMAID and its chain in PEM, or stops the one that it started. Says whether it did. */
  tap(connectorId: number, token: string, contractChain?: string): Promise<boolean>;
  /** Waits until the running or next charge's start is acknowledged. Rejects if it is refused, or on `close`. */
  whenCharging(connectorId: number): Promise<void>;
  isCharging(connectorId: number): boolean;
  /** Drops the socket as a power cut would: a running charge sends no stop. */
  close(): Promise<void>;
}

/** Resolves once the charger has booted and reported its connectors. From then on it reconnects by itself. */
export async function connectVirtualCharger(options: VirtualChargerOptions): Promise<VirtualCharger> {
  let { password } = options;
  const { url, id, version, connectors, ratedPowerW, clock, initialRegisterWh = 0, quirks = [] } = options;
  const { dialect, features } = VERSIONS[version];
  const link: Link = new Link({
    url,
    subprotocol: `ocpp${version}`,
    authorization: () => `Basic ${Buffer.concat([Buffer.from(`${id}:`), Buffer.from(password)]).toString("base64")}`,
    onCommand: (action, payload) => {
      handlers ??= Object.assign({}, ...features.map((feature) => feature(device))) as CommandHandlers;
      return Object.hasOwn(handlers, action) ? handlers[action]?.(payload) : undefined;
    },
    onReconnect: () => inBackground(reportAll()),
  });
  const memory = options.memoryFile ? openMemory(options.memoryFile) : undefined;
  const station = {
    link,
    dialect,
    clock,
    memory,
    quirks,
    limiter: new Limiter(memory),
    ratedPowerW,
    settings: new Map<string, string>(),
    meter: options.meter,
  };
  const outlets = Array.from({ length: connectors }, (_, index) => new Outlet(index + 1, initialRegisterWh, station));
  const device: Device = {
    ...station,
    id,
    outlets,
    blockedTokens: new Set<string>(),
    boot: () => link.send(dialect.boot(id.slice(0, MAX_SERIAL_NUMBER_LENGTH), device.firmwareVersion)),
    setPassword(next) {
      password = next;
      options.onPassword?.(next);
    },
    at: (dueMs, task) => (dueMs > clock.nowMs() ? void waiting.push([dueMs, task]) : task()),
  };
  const waiting: Parameters<Device["at"]>[] = [];
  let handlers: CommandHandlers | undefined;

  async function reportAll(): Promise<void> {
    const warning = quirks.includes("warnsOnConnectorZero") && link.send(dialect.status(0, "faulted", clock.nowMs()));
    await Promise.all([warning, ...outlets.map((one) => one.reportStatus())]);
  }

  function outlet(connectorId: number): Outlet {
    const found = outlets[connectorId - 1];
    if (!found) throw new RangeError(`virtual charger ${id} has no connector ${connectorId}`);
    return found;
  }

  let heartbeatSeconds: number;
  try {
    await link.open();
    const boot = await device.boot();
    if (boot?.status !== "Accepted" && boot?.status !== "Pending")
      throw new Error(`its boot was answered ${boot?.status}`);
    heartbeatSeconds = integer(boot.interval) || 300;
    await Promise.all(outlets.map((one) => one.recover()));
    // A pending charger waits to be asked.
    if (boot.status === "Accepted") await reportAll();
  } catch (cause) {
    await link.close();
    throw new Error(`virtual charger ${id} could not connect: ${(cause as Error).message}`, { cause });
  }
  const heartbeat = setInterval(() => {
    if (link.isIdle) inBackground(link.send({ action: "Heartbeat", payload: () => ({}) }));
  }, heartbeatSeconds * 1000).unref();

  return {
    async tick() {
      for (const [dueMs, task] of waiting.splice(0)) device.at(dueMs, task);
      await Promise.all(outlets.map((one) => one.advance()));
    },
    plugIn: async (connectorId, vehicle) => outlet(connectorId).plugIn(vehicle),
    unplug: async (connectorId) => outlet(connectorId).unplug(),
    async tap(connectorId, token, contractChain) {
      const tapped = outlet(connectorId);
      if (tapped.transaction?.token === token) return tapped.advance("card").then(() => true);
      if (device.blockedTokens.has(token.toUpperCase())) return false;
      const answer = await link.send(dialect.authorize(token, contractChain));
      if (!answer || !dialect.isAccepted(answer) || !tapped.canStartWith(token)) return false;
      return tapped.start(token, undefined, contractChain !== undefined).then(
        () => true,
        () => false,
      );
    },
    whenCharging: async (connectorId) => outlet(connectorId).whenCharging(),
    isCharging: (connectorId) => outlet(connectorId).transaction !== undefined,
    async close() {
      clearInterval(heartbeat);
      for (const one of outlets) one.close();
      await link.close();
    },
  };
}
